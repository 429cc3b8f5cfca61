"""The view of all displays, in Chromium."""

import signal

import pytest
from playwright.sync_api import expect

MARKUP = '<img src=x onerror="document.title=1"> & <b>'


@pytest.fixture
def fleet(site):
    site.add("lobby", name="Lobby", area="Hall", groups=["wall"])
    site.add(
        "cafe", "--fault", "refuse=VOL", model="EP6504K", name="Café", area="Hall", groups=["wall"]
    )
    site.add("bar", "--standby", name="Bar", area="Cellar")
    site.add_unplugged("attic", name="Attic")
    site.settings["groups"] = {"wall": {"name": "Video wall"}}
    site.start_and_settle()
    return site


def names(page):
    return expect(page.locator("tbody a"))


def row(page, name):
    return page.get_by_role("row").filter(has=page.get_by_role("link", name=name, exact=True))


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_counts_search_area_and_group_filter(fleet, open_page):
    page = open_page(fleet.url)
    names(page).to_have_text(["Attic", "Bar", "Café", "Lobby"])
    button(page, "1 Offline").click()
    names(page).to_have_text(["Attic"])
    button(page, "2 On").click()
    names(page).to_have_text(["Café", "Lobby"])
    page.get_by_label("Search").fill("CAFE 6504")
    names(page).to_have_text(["Café"])
    page.get_by_label("Area").select_option("Cellar")
    expect(page.get_by_text("No display matches")).to_be_visible()
    button(page, "Show all").click()
    page.get_by_label("Group").select_option("Video wall")
    names(page).to_have_text(["Café", "Lobby"])


def test_a_change_at_the_display_appears(fleet, open_page):
    page = open_page(fleet.url)
    expect(row(page, "Lobby").get_by_role("cell")).to_have_text(
        ["", "Hall", "On", "On", "HDMI1", "30"]
    )
    for change in ("VOL", "61"), ("MIN", "DP1"), ("MUT", "ON"):
        fleet.at_display("set", "lobby", *change)
    expect(row(page, "Lobby").get_by_role("cell")).to_have_text(
        ["", "Hall", "On", "On", "DP1", "61, muted"]
    )
    fleet.simulators["lobby"][0].end()
    expect(button(page, "2 Offline")).to_be_visible()


def test_acting_on_a_group_shows_each_result(fleet, open_page):
    page = open_page(fleet.url)
    page.get_by_label("Group").select_option("wall")
    button(page, "Select the group Video wall").click()
    inputs = page.get_by_role("combobox", name="Input")
    expect(inputs).to_contain_text("HDMI2")
    expect(inputs).not_to_contain_text("HDMI4")
    page.get_by_role("spinbutton", name="Volume").fill("12")
    button(page, "Set volume").click()
    expect(page.get_by_text("Set volume to 12: 1 done, 1 failed")).to_be_visible()
    expect(row(page, "Lobby")).to_contain_text("done")
    assert fleet.at_display("get", "lobby", "VOL") == "12"
    button(page, "Show the failed").click()
    names(page).to_have_text(["Café"])
    expect(row(page, "Café")).to_contain_text("Refused: asked for 12, and the display kept")


def test_turning_off_many_asks_first_and_all_works_by_keyboard(fleet, open_page):
    page = open_page(fleet.url)
    names(page).to_have_count(4)

    def tab_to(target, key):
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("(element) => element === document.activeElement"):
                return page.keyboard.press(key)
        raise AssertionError(f"Tab does not reach {target}")

    tab_to(button(page, "2 On"), "Enter")
    tab_to(page.get_by_label("Select all 2 displays"), "Space")
    tab_to(button(page, "Turn off"), "Enter")
    expect(page.get_by_role("alertdialog", name="Turn off 2 displays?")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("alertdialog")).to_have_count(0)
    expect(page.locator(".outcome.waiting, tbody .outcome")).to_have_count(0)
    assert fleet.at_display("get", "lobby", "POW") == "ON"

    page.keyboard.press("Enter")
    tab_to(page.get_by_role("alertdialog").get_by_role("button", name="Turn off"), "Enter")
    expect(button(page, "3 Standby")).to_be_visible()
    tab_to(button(page, "Show all"), "Enter")
    tab_to(page.get_by_role("link", name="Bar"), "Enter")
    expect(page.get_by_role("heading", name="Bar")).to_be_focused()
    tab_to(page.get_by_role("switch", name="Power", exact=True), "Space")
    expect(page.get_by_role("slider", name="Volume")).to_be_enabled()
    tab_to(page.get_by_role("slider", name="Volume"), "End")
    expect(page.locator("[data-command=VOL]:not(.waiting)")).to_contain_text("100%")
    assert fleet.at_display("get", "bar", "VOL") == "100"
    page.go_back()
    expect(page.get_by_role("link", name="Bar")).to_be_focused()


def test_it_recovers_from_a_restart_of_the_gateway(fleet, open_page):
    page = open_page(fleet.url)
    page.get_by_label("Select Lobby").check()
    fleet.gateway.end()
    expect(page.get_by_text("What you see may be out of date")).to_be_visible()
    expect(button(page, "Mute")).to_be_disabled()
    fleet.at_display("set", "lobby", "VOL", "61")
    fleet.settings["displays"].pop()
    fleet.start()
    names(page).to_have_text(["Bar", "Café", "Lobby"])
    expect(row(page, "Lobby")).to_contain_text("61")
    expect(page.locator("#notices")).to_be_empty()
    button(page, "Mute").click()
    expect(row(page, "Lobby")).to_contain_text("muted")


def test_it_says_what_to_do_when_a_script_did_not_arrive(fleet, open_page):
    page = open_page("about:blank")
    page.route("**/store.js", lambda route: route.abort())
    page.goto(fleet.url)
    advice = page.get_by_text("a part of the page did not arrive")
    expect(advice).to_be_visible()

    page.unroute_all()
    page.route("**/api/events", lambda route: route.abort())
    page.reload()
    expect(page.get_by_text("Trying again")).to_be_visible()
    expect(advice).to_have_count(0)


def test_problems_and_the_brokers_state_stand_at_the_top(fleet, open_page):
    page = open_page(fleet.url)
    expect(page.get_by_role("banner")).to_contain_text("Broker connected")
    other = fleet.listen()
    other.publish("planar/gateway/annex/info", '{"displays": ["bar"]}', retain=True)
    other.publish("planar/gateway/annex/availability", "online", retain=True)
    expect(page.locator("#notices")).to_contain_text("also claimed by the gateway annex")
    fleet.broker.end()
    expect(page.get_by_role("banner")).to_contain_text("Broker away")
    page.get_by_label("Select Bar").check()
    button(page, "Turn on").click()
    expect(row(page, "Bar")).to_contain_text("Turn on: done")
    expect(button(page, "3 On")).to_be_visible()


def test_names_and_models_stay_text(site, open_page):
    site.add(
        "a",
        "--fault",
        "model-name=<b>x</b>",
        name=MARKUP,
        area=MARKUP,
        input_names={"HDMI1": "<i>"},
    )
    site.add_unplugged("constructor", groups=["__proto__"])
    site.start_and_settle()
    page = open_page(site.url)
    expect(row(page, MARKUP)).to_contain_text("<i> (HDMI1)")
    expect(page.get_by_label("Group")).to_contain_text("__proto__")
    page.get_by_role("link", name=MARKUP).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator("dl")).to_contain_text("<b>x</b>")
    expect(page.locator("main :is(img, b, i)")).to_have_count(0)


def test_a_long_list_is_drawn_as_it_is_scrolled_and_selected_whole(site, open_page):
    for number in range(2100):
        site.add_unplugged(f"{number:064}", name=f"d{number}", poll="1h")
    site.start_and_settle()
    page = open_page(site.url)
    names(page).to_have_count(25)
    page.get_by_role("link", name="d24", exact=True).focus()
    expect(page.get_by_role("link", name="d49", exact=True)).to_be_attached()
    page.get_by_label("Select all 2,100 displays").check()
    button(page, "Mute").click()
    expect(page.get_by_text("Mute: 2,100 failed")).to_be_visible()


def test_read_only_offers_nothing_to_change(site, open_page):
    site.add("lobby")
    site.start_and_settle(read_only=True)
    page = open_page(site.url)
    expect(page.get_by_text("Read-only.")).to_be_visible()
    expect(page.get_by_role("checkbox")).to_have_count(0)
    page.get_by_role("link", name="lobby").click()
    expect(page.get_by_role("switch", name="Power", exact=True)).to_be_disabled()


def test_a_slow_display_holds_up_no_other_and_fails_under_its_own_action(site, open_page):
    site.add("quick")
    site.add("slow", "--fault", "refuse=VOL", timeout="1m")
    site.start_and_settle()
    page = open_page(site.url)
    page.get_by_label("Select all 2 displays").check()
    site.simulators["slow"][0].send_signal(signal.SIGSTOP)
    page.get_by_role("spinbutton", name="Volume").fill("12")
    for name in "Set volume", "Unmute", "Mute":
        button(page, name).click()
    expect(page.get_by_text("Mute: 1 done, 1 waiting")).to_be_visible()
    expect(row(page, "quick")).to_contain_text("12, muted")
    site.simulators["slow"][0].send_signal(signal.SIGCONT)
    expect(page.get_by_text("Mute: 1 done, 1 failed an earlier action")).to_be_visible()
    expect(row(page, "slow")).to_contain_text("Set volume to 12: failed.")
