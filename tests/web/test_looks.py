"""Each view and state on a desk, a phone and in large text. The pictures go in pytest's folder."""

import pytest
from harness.ports import unused_port
from harness.waiting import wait_until_equal
from page_parts import button, failures, open_sections
from playwright.sync_api import expect
from site_editors import box, expect_saved, found, link, scan_for

# The width, the height, the size of text in the browser's settings, and the colours.
SCREENS = {
    "desk": (1200, 760, 16, "light"),
    "dark": (1200, 760, 16, "dark"),
    "phone": (320, 640, 16, "light"),
    "large": (412, 860, 28, "dark"),
}
CUT_OFF = """() =>
[...document.querySelectorAll("main :is(input, button, td, th)")].filter((each) => {
  const { right, width } = each.getBoundingClientRect();
  if (!each.checkVisibility() || each.matches(".shortcut, :has(.shortcut)")) return false;
  // A table of records scrolls by itself.
  if (each.closest(".sheet")) return false;
  if (right > document.documentElement.clientWidth) return true;
  if (each.type !== "time") return each.scrollWidth > each.clientWidth + 16;
  const free = each.cloneNode();
  free.style = "position: absolute; width: auto; max-width: none";
  each.after(free);
  const needed = free.getBoundingClientRect().width;
  free.remove();
  return width < needed - 1;
}).map((each) => each.outerHTML)"""


@pytest.fixture
def building(request, site):
    """Further settings come as its parameter."""
    site.settings |= getattr(request, "param", {})
    signage = {"input_names": {"HDMI1": "Signage"}, "groups": ["signage"]}
    faults = "--fault", "refuse=MIN", "--fault", "refuse=NNH"
    site.add("lobby", *faults, name="Lobby", area="Reception", allow_guarded=True, **signage)
    site.add("cafe", model="EP5824K", name="Café menu", area="Ground floor", **signage)
    site.add("boardroom", model="EP6504K", name="Boardroom", area="First floor", timeout="1m")
    site.add("training", "--standby", name="Training room", area="First floor")
    site.add("studio", "--fault", "silent-standby", name="Studio", area="Basement", timeout="200ms")
    site.add_unplugged("dock", name="Loading dock", area="Basement")
    site.start_and_settle(manage="state_dir" in site.settings)
    site.post("/api/displays/boardroom/set", {"MIN": "HDMI2", "VOL": 55})
    site.post("/api/displays/studio/set", {"POW": "OFF"})
    return site


@pytest.fixture(params=SCREENS)
def look_at(request, launch, open_page, axe, tmp_path):
    """A function that opens a page, and gives it with one that inspects it."""
    width, height, text_size, scheme = SCREENS[request.param]
    browser = launch("chromium", f"--blink-settings=defaultFontSize={text_size}")
    viewport = {"width": width, "height": height}

    def look_at(url):
        page = open_page(url, browser, viewport=viewport, color_scheme=scheme)

        def inspect(name, is_whole=False):
            page.screenshot(path=tmp_path / f"{name}.png", full_page=is_whole)
            size = page.evaluate("getComputedStyle(document.documentElement).fontSize")
            assert size == f"{text_size}px"
            assert axe(page) == [], name
            assert page.evaluate("document.documentElement.scrollWidth") == width, name
            assert page.evaluate(CUT_OFF) == [], name

        return page, inspect

    return look_at


def test_the_views_of_scenes_are_accessible_and_fit(site, look_at):
    site.add_signs()
    site.start_and_settle()
    wait_until_equal(lambda: site.get("/api/audit").json(), [], "the baseline")
    site.post("/api/groups/signage/set", {"LED": "ON", "BRI": 90})
    site.post("/api/displays/cafe/set", {"SCHEDULE": "OFF"})
    site.post("/api/displays/lobby/set", {"OVERRIDE": "all-hands 2h"})
    page, inspect = look_at(site.url)
    page.get_by_label("Select Café").check()
    expect(page.get_by_role("combobox", name="Scene")).to_be_visible()
    inspect("scenes-fleet", is_whole=True)
    for view, words in [
        ("displays/lobby", "Its baseline is 55"),
        ("schedules", "Paused on 1 of 2"),
        ("baseline", "Brightness is 90"),
    ]:
        page.goto(f"{site.url}#/{view}")
        expect(page.get_by_text(words).first).to_be_visible()
        inspect(f"scenes-{view.split('/')[0]}", is_whole=True)


WITH_A_SCHEDULE = {
    "state_dir": "state",
    "scenes": {"day": {"power": "ON"}, "all-hands": {"input": "HDMI2"}},
    "schedules": {
        "hours": {
            "for": "signage",
            "times": [{"date": "2098-06-01", "at": "07:00", "scene": "day"}],
        }
    },
}


@pytest.mark.parametrize("building", [WITH_A_SCHEDULE], ids=["whole"], indirect=True)
def test_a_site_with_everything(building, look_at):
    """The README's picture is this fleet-managed.png."""
    page, inspect = look_at(building.url)
    expect(page.get_by_role("button", name="1 Asleep")).to_be_visible()
    expect(page.get_by_role("link", name="Add displays")).to_be_visible()
    inspect("fleet-managed")
    page.get_by_role("link", name="Boardroom").click()
    expect(page.get_by_role("heading", name="Remote control")).to_be_visible()
    inspect("controls-managed")


def test_every_view_is_accessible_and_fits(building, look_at):
    page, inspect = look_at(building.url)
    expect(page.get_by_role("button", name="1 Asleep")).to_be_visible()
    expect(page.locator("tbody").get_by_text("Reception").filter(visible=True)).to_have_count(1)
    inspect("fleet")
    page.get_by_role("link", name="Café menu").click()
    expect(page.get_by_role("heading", name="Remote control")).to_be_visible()
    inspect("controls")
    page.go_back()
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
    expect(failures(page)).to_have_count(2)
    expect(page.locator(".waiting")).to_have_count(0)
    inspect("display", is_whole=True)
    open_sections(page)
    page.get_by_label("Monday on time").fill("07:30")
    page.get_by_role("textbox", name="IP address").fill("192.0.2.77")
    page.get_by_role("textbox", name="Netmask").fill("255.255.255.0")
    expect(failures(page)).to_have_count(3)
    page.get_by_label("Tuesday on time").fill("08:30")
    inspect("timers")
    inspect("settings", is_whole=True)
    button(page, "Check and save…").click()
    expect(page.get_by_role("alertdialog")).to_be_visible()
    inspect("network")

    for view in "history", "report":
        page.goto(f"{building.url}#/{view}")
        expect(page.locator(".sheet")).to_contain_text("Boardroom")
        inspect(view)

    page.goto(building.url + "#/displays/boardroom")
    expect(page.get_by_role("switch", name="Mute")).to_be_enabled()
    building.freeze("boardroom")
    page.get_by_role("switch", name="Mute").click()
    page.get_by_role("slider", name="Volume").fill("12")
    expect(page.locator(".control.waiting")).to_have_count(2)
    inspect("waiting")
    building.thaw("boardroom")
    page.goto(building.url + "#/displays/dock")
    expect(page.get_by_text("Connection refused")).to_be_visible()
    inspect("offline")

    building.settings["web"]["read_only"] = True
    building.settings["displays"][0]["hold"] = {"MIN": "OPS"}
    assert building.reload()
    page.goto(building.url + "#/displays/lobby?open=timer,network")
    expect(page.get_by_text("Read-only.")).to_be_visible()
    expect(page.get_by_text("Input is not as wanted")).to_be_visible()
    inspect("read-only", is_whole=True)
    page.get_by_role("link", name="planar2mqtt").click()
    expect(page.locator("tbody")).to_contain_text("not as wanted")
    inspect("read-only-fleet", is_whole=True)
    building.gateway.end()
    expect(page.get_by_text("Disconnected")).to_be_visible()
    page.get_by_role("link", name="Training room").scroll_into_view_if_needed()
    inspect("disconnected")

    building.settings["displays"] = []
    building.broker.end()
    building.start()
    expect(page.get_by_text("The broker is away")).to_be_visible()
    inspect("empty")
    building.settings["web"]["password"] = "new"
    assert building.reload()
    expect(button(page, "Sign in")).to_be_visible()
    inspect("signed-out")


def test_adding_displays(site, look_at):
    port, line = unused_port(), site.simulate_line(1, 2)
    lobby = site.simulate(address=f"127.0.0.21:{port}")
    cafe = site.simulate("--standby", model="EP6504K", address=f"127.0.0.22:{port}")
    site.simulate("--fault", "silent", address=f"127.0.0.23:{port}")
    site.start_managed(["127.0.0.0/8", "192.0.2.0/24", line])
    page, inspect = look_at(site.url)
    expect(link(page, "Find displays")).to_be_visible()
    inspect("welcome")
    link(page, "Find displays").click()
    page.get_by_label("The network").uncheck()
    page.get_by_label("The serial port").check()
    inspect("where")
    box(page, "Ports").fill(f"{port}")
    scan_for(page, "127.0.0.20-30")
    expect(page.get_by_text("Asking those")).to_be_visible()
    inspect("scanning")
    box(found(page, lobby), "Name").fill("Lobby")
    found(page, cafe).get_by_label("Id, which").fill("gateway")
    button(page, "Add 4 displays").click()
    expect(page.locator(".mistake")).to_be_visible()
    inspect("found", is_whole=True)

    link(page, "By address").click()
    box(page, "Address").fill(lobby)
    button(page, "Test the connection").click()
    expect(page.get_by_text("It answers.")).to_be_visible()
    inspect("by-address", is_whole=True)
    link(page, "From a spreadsheet").click()
    box(page, "Or paste the cells").fill(
        f"Name,IP,Area,Asset\nLobby,{lobby},Hall,7\nCafé,10.1.1.1,Hall,8"
    )
    expect(page.locator("tbody tr")).to_have_count(2)
    inspect("sheet", is_whole=True)
    button(page, "Add 1 display").click()
    expect_saved(page, "Took 1 display")
    expect(link(page, "Lobby")).to_be_visible()
    inspect("added")


def test_the_editors(site, look_at):
    site.add_signs()
    site.start_managed()
    keys = {"groups": ["menus"], "hold": {"KLC": "ON"}, "input_names": {"HDMI1": "Signage"}}
    for each in "bar", "deli":
        site.save(f"displays/{each}", name=each.title(), address=site.simulate(), **keys)
    site.save("groups/menus", name="Menu boards")
    site.save("scenes/lunch", power="ON", input=["DP1", "DP"], brightness=80)
    times = [
        {"days": "mon-fri", "at": "11:30", "scene": "lunch"},
        {"date": "2098-06-01", "at": "09:00", "scene": "night"},
    ]
    site.save(
        "schedules/kitchen", times=times, **{"for": "menus", "except": "2020-01-01..2097-12-31"}
    )
    site.save("groups/signage", name="Signs")
    site.settings["groups"] = {"signage": {}}
    assert site.reload()
    page, inspect = look_at(site.url + "#/setup")
    for label in "Check the broker", "Show as YAML":
        button(page, label).click()
    expect(found(page, "Retained messages")).to_be_visible()
    inspect("setup", is_whole=True)
    for view in (
        "edit/bar",
        "edit/bar,deli,lobby",
        "group/menus",
        "scene/lunch",
        "schedule/kitchen",
        "edit/lobby",
    ):
        page.goto(f"{site.url}#/{view}")
        awaited = {
            "edit/lobby": "Locked.",
            "schedule/kitchen": "2098-01-01",
            "group/menus": "Show its displays",
            "scene/lunch": "Start from a display",
            "edit/bar": "Its id stays",
        }
        expect(page.get_by_text(awaited.get(view, "Area and groups")).first).to_be_visible()
        inspect(view.replace("/", "-"), is_whole=True)
