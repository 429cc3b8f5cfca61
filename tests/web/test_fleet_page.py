"""The view of all displays."""

import re

import pytest
from page_parts import button, in_both_browsers, names, row, tab_to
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


@in_both_browsers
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


@in_both_browsers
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


@in_both_browsers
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

    tab_to(page, button(page, "2 On"), "Enter")
    tab_to(page, page.get_by_label("Select all 2 displays"), "Space")
    tab_to(page, button(page, "Turn off"), "Enter")
    expect(page.get_by_role("alertdialog", name="Turn off 2 displays?")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("alertdialog")).to_have_count(0)
    expect(page.locator(".outcome.waiting, tbody .outcome")).to_have_count(0)
    assert fleet.at_display("get", "lobby", "POW") == "ON"

    page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("alertdialog").get_by_role("button", name="Turn off"), "Enter")
    expect(button(page, "3 Standby")).to_be_visible()
    tab_to(page, button(page, "Show all"), "Enter")
    tab_to(page, page.get_by_role("link", name="Bar"), "Enter")
    expect(page.get_by_role("heading", name="Bar")).to_be_focused()
    tab_to(page, page.get_by_role("switch", name="Power", exact=True), "Space")
    expect(page.get_by_role("slider", name="Volume")).to_be_enabled()
    tab_to(page, page.get_by_role("slider", name="Volume"), "End")
    expect(page.locator("[data-command=VOL]:not(.waiting) [type=number]")).to_have_value("100")
    assert fleet.at_display("get", "bar", "VOL") == "100"
    page.go_back()
    expect(page.get_by_role("link", name="Bar")).to_be_focused()


@in_both_browsers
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
    # A shared worker's requests can't be intercepted.
    page.add_init_script("delete window.SharedWorker")
    page.route("**/api/events?*", lambda route: route.abort())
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
    expect(page.locator("[data-command=POW] .reading")).to_have_text("On")
    expect(page.locator("[data-command=VOL] .reading")).to_have_text("30%")
    offered = page.locator("main :is(input, select, button):not([hidden], [hidden] *)")
    expect(offered).to_have_text(["Download a backup"])


def test_a_slow_display_holds_up_no_other_and_fails_under_its_own_action(site, open_page):
    site.add("quick")
    site.add("slow", "--fault", "refuse=VOL", timeout="1m")
    site.start_and_settle()
    page = open_page(site.url)
    page.get_by_label("Select all 2 displays").check()
    site.freeze("slow")
    page.get_by_role("spinbutton", name="Volume").fill("12")
    for name in "Set volume", "Unmute", "Mute":
        button(page, name).click()
    expect(page.get_by_text("Mute: 1 done, 1 waiting")).to_be_visible()
    expect(row(page, "quick")).to_contain_text("12, muted")
    site.thaw("slow")
    expect(page.get_by_text("Mute: 2 done, 1 failed an earlier action")).to_be_visible()
    expect(row(page, "slow")).to_contain_text("Set volume to 12: failed at")


def test_an_action_reaches_no_display_that_the_filter_hides(fleet, open_page):
    page = open_page(fleet.url)
    page.get_by_label("Select Lobby").check()
    page.get_by_label("Search").fill("cafe")
    page.get_by_label("Select Café").check()
    button(page, "Mute").click()
    expect(page.get_by_text("Mute: 1 done")).to_be_visible()

    button(page, "Show all").click()
    page.get_by_label("Area").select_option("Hall")
    page.get_by_label("Select all 2").check()
    page.get_by_label("Area").select_option("Cellar")
    page.get_by_label("Select all 1").check()
    button(page, "Turn off").click()
    expect(page.get_by_text("Turn off: 1 done")).to_be_visible()
    assert [fleet.at_display("get", "lobby", each) for each in ("POW", "MUT")] == ["ON", "OFF"]
    assert fleet.at_display("get", "cafe", "POW") == "ON"


def test_a_retry_reaches_only_the_failed(fleet, open_page):
    page = open_page(fleet.url + "#/?area=Hall")
    page.get_by_label("Select all 2").check()
    page.get_by_role("spinbutton", name="Volume").fill("12")
    button(page, "Set volume").click()
    expect(page.get_by_text("1 done, 1 failed")).to_be_visible()
    button(page, "Show the failed").click()
    page.get_by_role("spinbutton", name="Volume").fill("13")
    button(page, "Set volume").click()
    expect(row(page, "Café")).to_contain_text("asked for 13")
    assert fleet.at_display("get", "lobby", "VOL") == "12"


def test_leaving_the_view_closes_its_question(fleet, open_page):
    page = open_page(fleet.url + "#/displays/bar")
    page.get_by_role("link", name="All displays").click()
    page.get_by_label("Select all 4").check()
    button(page, "Turn off").click()
    expect(page.get_by_role("alertdialog")).to_contain_text("Attic, Bar, Café, Lobby.")
    page.go_back()
    expect(page.get_by_role("heading", name="Bar")).to_be_visible()
    expect(page.get_by_role("alertdialog")).to_have_count(0)
    assert fleet.post("/api/displays/lobby/get", ["POW"]).json()["values"] == {"POW": "ON"}


def test_a_search_finds_the_rows_that_a_person_means(site, open_page):
    for floor, screen in (1, 2), (1, 5), (2, 1), (2, 5), (2, 50), (12, 5), (20, 2):
        keys = {"name": f"F{floor} Screen {screen}", "area": f"Floor {floor}", "model": "EP5824K"}
        site.add_unplugged(f"tv-{floor}-{screen}", address=f"127.2.{floor}.{screen}:25", **keys)
    site.add_unplugged("spare", name="Screen 05", groups=["g7"], address="127.9.9.9:25")
    site.add_unplugged("east", name="東ロビー", area="2nd floor", address="127.9.9.8:25")
    site.settings["groups"] = {"g7": {"name": "Menu boards"}}
    site.start()
    page = open_page(site.url)
    for words, found in {
        "Floor 2": ["F2 Screen 1", "F2 Screen 5", "F2 Screen 50", "東ロビー"],
        "Screen 5": ["Screen 05", "F1 Screen 5", "F2 Screen 5", "F12 Screen 5"],
        "floor2, screen 5": ["F2 Screen 5"],
        "screen 2 floor 1": ["F1 Screen 2"],
        "Floor 5": [],
        "menu bo": ["Screen 05"],
        "127.2.2.5": ["F2 Screen 5"],
        "5824 floor 12": ["F12 Screen 5"],
        "ロビー": ["東ロビー"],
    }.items():
        page.get_by_label("Search").fill(words)
        names(page).to_have_text(found)


def test_a_search_passes_over_rows_that_only_look_alike(site, open_page):
    site.add_unplugged("display-127-3-0-21", name="Moved", area="Floor -1", address="127.3.0.30:25")
    site.add_unplugged("a", name="Screen 5", area="Floor 1", address="127.3.0.21:25")
    site.add_unplugged("b", name="Floor 1 Screen 51", address="127.3.0.210:25")
    site.start()
    page = open_page(site.url)
    for words, found in {
        "127.3.0.21": ["Screen 5"],
        "Floor -1": ["Moved"],
        "Floor 1 Screen 5": ["Screen 5"],
        "Floor 1": ["Floor 1 Screen 51", "Screen 5"],
    }.items():
        page.get_by_label("Search").fill(words)
        names(page).to_have_text(found)


@in_both_browsers
def test_the_filter_and_the_place_are_in_the_address(site, open_page):
    for number in range(120):
        site.add_unplugged(f"d{number}", area="R&D #1" if number else "Hall", poll="1h")
    site.start_and_settle()
    page = open_page(site.url)
    page.get_by_label("Area").select_option("R&D #1")
    page.get_by_label("Search").fill("d")
    button(page, "119 Offline").click()
    for name in "d25", "d50", "d70":
        row(page, name).evaluate("(element) => element.scrollIntoView()")
    expect(page).to_have_url(re.compile(r"at=d\d\d"))
    row(page, "d70").evaluate("(element) => element.scrollIntoView()")
    expect(page).to_have_url(re.compile("at=d70"))

    def expect_as_left(tab):
        expect(row(tab, "d70")).to_be_in_viewport()
        expect(tab.get_by_label("Area")).to_have_value("R&D #1")
        expect(tab.get_by_label("Search")).to_have_value("d")
        expect(button(tab, "119 Offline")).to_have_attribute("aria-pressed", "true")

    page.reload()
    expect_as_left(page)
    for go_back in page.go_back, page.get_by_role("link", name="All displays").click:
        page.get_by_role("link", name="d72").click()
        expect(page.get_by_role("heading", name="d72")).to_be_visible()
        page.reload()
        go_back()
        expect_as_left(page)
    expect_as_left(open_page(page.url))


def test_a_shared_filter_for_an_area_that_is_gone_matches_nothing(fleet, open_page):
    page = open_page(fleet.url + "#/?area=Roof")
    expect(page.get_by_text("No display matches")).to_be_visible()
    expect(page.get_by_label("Area")).to_have_value("Roof")


def test_a_sleeping_display_is_already_off_and_results_stay_under_a_status(site, open_page):
    site.add("awake", "--standby")
    site.add("sleeper", "--fault", "silent-standby", timeout="200ms")
    site.start_and_settle()
    site.post("/api/displays/sleeper/set", {"POW": "OFF"})
    page = open_page(site.url)
    expect(button(page, "1 Asleep")).to_be_visible()
    page.get_by_label("Select all").check()
    button(page, "Turn off").click()
    button(page.get_by_role("alertdialog"), "Turn off").click()
    expect(row(page, "sleeper").locator(".done")).to_contain_text("Turn off: already off")
    expect(page.locator(".failed")).to_have_count(0)

    button(page, "1 Standby").click()
    button(page, "Turn on").click()
    expect(button(page, "1 On")).to_be_visible()
    expect(row(page, "awake").locator(".done")).to_contain_text("Turn on: done")
    site.at_display("set", "awake", "POW", "OFF")
    expect(row(page, "awake").locator(".past")).to_contain_text("Earlier: Turn on: done")


def test_the_actions_are_two_keys_from_any_ticked_row(site, open_page):
    for number in range(100):
        site.add_unplugged(f"d{number}", poll="1h")
    site.start_and_settle()
    page = open_page(site.url)
    page.get_by_label("Select d3", exact=True).press("Space")
    tab_to(page, button(page, "Go to the actions"), "Enter", most_tabs=1)
    tab_to(page, button(page, "Mute"), "Enter", most_tabs=4)
    expect(page.get_by_text("Mute: 1 failed")).to_be_visible()


def test_namesakes_are_told_apart_and_a_result_does_not_pass_for_the_next_floors(site, open_page):
    for id_, area in ("a", "Floor 1"), ("b", "Floor 2"), ("c", "Floor 2"):
        site.add(id_, name="Lobby", area=area)
    site.start_and_settle()
    page = open_page(site.url + "#/?area=Floor 1")
    page.get_by_label("Select Lobby (Floor 1)").check()
    button(page, "Mute").dblclick()
    expect(page.get_by_role("status").filter(has_text="Mute")).to_have_text(
        re.compile(r"^Mute: 1 done \(")
    )
    expect(page.locator("tbody .outcome")).to_have_count(1)
    page.get_by_label("Area").select_option("Floor 2")
    page.get_by_label("Select all 2").check()
    expect(page.get_by_text("Earlier, on another selection: Mute: 1 done")).to_be_visible()
    button(page, "Turn off").click()
    expect(page.get_by_role("alertdialog")).to_contain_text("Lobby (b), Lobby (c).")
    page.goto(site.url + "#/displays/a")
    expect(page.get_by_role("heading", level=1)).to_have_text("Lobby (Floor 1)")


def test_a_failure_shows_on_another_displays_page(fleet, open_page):
    page = open_page(fleet.url)
    page.get_by_label("Select Attic").check()
    button(page, "Mute").click()
    page.get_by_role("link", name="Lobby").click()
    page.get_by_role("link", name="Failed elsewhere: 1 display").click()
    names(page).to_have_text(["Attic"])
