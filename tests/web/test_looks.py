"""Each view in light and dark, on a desk and a phone. The pictures are left in pytest's folder."""

import pytest
from playwright.sync_api import expect

SCREENS = {"desk": {"width": 1200, "height": 760}, "phone": {"width": 360, "height": 740}}


@pytest.fixture
def building(site):
    signage = {"input_names": {"HDMI1": "Signage"}, "groups": ["signage"]}
    site.add("lobby", "--fault", "refuse=MIN", name="Lobby", area="Reception", **signage)
    site.add("cafe", model="EP5824K", name="Café menu", area="Ground floor", **signage)
    site.add("boardroom", model="EP6504K", name="Boardroom", area="First floor")
    site.add("training", "--standby", name="Training room", area="First floor")
    site.add("studio", "--fault", "silent-standby", name="Studio", area="Basement", timeout="200ms")
    site.add_unplugged("dock", name="Loading dock", area="Basement")
    site.start_and_settle()
    site.post("/api/displays/boardroom/set", {"MIN": "HDMI2", "VOL": 55})
    site.post("/api/displays/studio/set", {"POW": "OFF"})
    return site


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("screen", SCREENS)
def test_every_view_is_accessible_and_fits(building, open_page, axe, tmp_path, screen, scheme):
    page = open_page(building.url, viewport=SCREENS[screen], color_scheme=scheme)

    def inspect(name, is_whole=False):
        page.screenshot(path=tmp_path / f"{name}.png", full_page=is_whole)
        assert axe(page) == [], name
        assert page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen]["width"], (
            name
        )

    expect(page.get_by_role("button", name="1 Asleep")).to_be_visible()
    inspect("fleet")
    for name in "Lobby", "Boardroom":
        page.get_by_label(f"Select {name}").check()
    page.get_by_role("combobox", name="Input").select_option("VGA")
    page.get_by_role("button", name="Set input").click()
    expect(page.get_by_text("1 done, 1 failed")).to_be_visible()
    inspect("results")
    page.get_by_role("button", name="Turn off").click()
    inspect("question")
    page.keyboard.press("Escape")

    page.get_by_role("link", name="Lobby").click()
    expect(page.get_by_role("heading", name="Remote control")).to_be_visible()
    page.get_by_role("combobox", name="Input", exact=True).select_option("OPS")
    expect(page.get_by_role("listitem")).to_have_count(2)
    expect(page.locator(".waiting")).to_have_count(0)
    inspect("display", is_whole=True)
    for section in page.locator("summary").all():
        section.click()
    inspect("settings", is_whole=True)
    page.goto(building.url + "#/displays/dock")
    expect(page.get_by_text("Connection refused")).to_be_visible()
    inspect("offline")

    building.settings["displays"] = []
    assert building.reload()
    building.broker.end()
    page.get_by_role("link", name="All displays").click()
    expect(page.get_by_text("The broker is away")).to_be_visible()
    inspect("empty")
    building.gateway.end()
    expect(page.get_by_text("Disconnected")).to_be_visible()
    inspect("disconnected")
