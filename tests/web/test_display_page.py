"""The view of one display, in Chromium."""

import signal

import pytest
from harness.waiting import wait_until_equal
from playwright.sync_api import expect


@pytest.fixture
def show(site, open_page):
    def show(*options, **keys):
        site.add("lobby", *options, **keys)
        site.start_and_settle()
        page = open_page(site.url + "#/displays/lobby")
        expect(page.get_by_role("heading", name="Settings")).to_be_visible()
        for section in page.locator("summary").all():
            section.click()
        return page

    return show


def control(page, command):
    return page.locator(f"[data-command={command}]")


def record_sets(page):
    sent = []
    page.on("request", lambda each: each.url.endswith("/set") and sent.append(each.post_data_json))
    return sent


def expect_at_display(site, command, value):
    wait_until_equal(lambda: site.at_display("get", "lobby", command), value, command)


@pytest.mark.parametrize("model", ["EP6524K", "EP6504K"])
def test_every_command_has_a_control_or_is_part_of_one(site, show, model):
    page = show(model=model)
    commands = site.get("/api/displays/lobby").json()["commands"]
    shown = page.locator("[data-command]").evaluate_all(
        "(all) => all.map((each) => each.dataset.command)"
    )
    parts = {
        part for each in commands if each["command"] in shown for part in each.get("parts", [])
    }
    assert len(shown) == len(set(shown))
    assert set(shown) | parts == {each["command"] for each in commands}


def test_each_kind_of_control_reaches_the_display(site, show):
    page = show("--trace", input_names={"HDMI2": "Laptop"})
    page.get_by_role("combobox", name="Input", exact=True).select_option("Laptop (HDMI2)")
    expect_at_display(site, "MIN", "HDMI2")
    page.get_by_role("slider", name="Bass").fill("-4")
    expect_at_display(site, "BAS", "-4")
    page.get_by_role("switch", name="Key lock").click()
    expect_at_display(site, "KLC", "ON")
    page.get_by_label("Clock", exact=True).fill("2031-02-03T04:05")
    page.get_by_role("button", name="Set Clock").click()
    expect_at_display(site, "RTY", "31")
    page.get_by_role("button", name="Volume up").click(click_count=3)
    expect_at_display(site, "VOL", "33")


def test_the_timers_are_a_grid(site, show):
    page = show()
    sunday = page.get_by_role("table", name="Weekly timers").get_by_role("row").last
    sunday.get_by_role("switch", name="Sunday timer").click()
    expect_at_display(site, "SUN_TIMER", "ON")
    sunday.get_by_label("Sunday on time").fill("07:30")
    sunday.get_by_label("Sunday off time").fill("19:05")
    page.keyboard.press("Enter")
    expect_at_display(site, "SUN_ON", "07:30")
    expect_at_display(site, "SUN_OFF", "19:05")


def test_a_change_at_the_display_appears_and_spares_what_is_being_typed(site, show):
    page = show(allow_guarded=True)
    page.get_by_role("textbox", name="DNS server").fill("192.0.")
    site.at_display("set", "lobby", "VOL", "61")
    expect(page.get_by_role("slider", name="Volume")).to_have_value("61")
    expect(page.get_by_role("textbox", name="DNS server")).to_have_value("192.0.")


def test_a_control_waits_and_shows_only_what_was_reported(site, show):
    page = show(timeout="1m")
    simulator = site.simulators["lobby"][0]
    simulator.send_signal(signal.SIGSTOP)
    page.get_by_role("switch", name="Mute").click()
    expect(control(page, "MUT")).to_contain_text("Waiting for the display")
    expect(page.get_by_role("switch", name="Mute")).not_to_be_checked()
    simulator.send_signal(signal.SIGCONT)
    expect(page.get_by_role("switch", name="Mute")).to_be_checked()
    expect(control(page, "MUT")).not_to_contain_text("Waiting")


def test_a_refusal_shows_and_the_control_goes_back(show):
    page = show("--fault", "refuse=MIN")
    page.get_by_role("combobox", name="Input", exact=True).select_option("OPS")
    refusal = "Refused: asked for OPS, and the display kept HDMI1."
    expect(control(page, "MIN").get_by_role("alert")).to_have_text(refusal)
    expect(page.get_by_role("combobox", name="Input", exact=True)).to_have_value("HDMI1")
    expect(page.get_by_role("listitem")).to_contain_text(refusal)


def test_guarded_and_held_settings_follow_the_configuration(site, show):
    page = show(hold={"VOL": 20})
    dhcp = page.get_by_role("switch", name="DHCP")
    expect(dhcp).to_be_disabled()
    expect(control(page, "DIP")).to_contain_text("allow_guarded")
    expect(page.get_by_role("slider", name="Volume")).to_be_disabled()

    site.settings["displays"][0]["allow_guarded"] = True
    assert site.reload()
    before = site.at_display("get", "lobby", "DIP")
    dhcp.click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("alertdialog")).to_have_count(0)
    assert site.post("/api/displays/lobby/get", ["DIP"]).json()["values"]["DIP"] == before
    dhcp.click()
    page.get_by_role("button", name="Go ahead").click()
    expect_at_display(site, "DIP", "ON" if before == "OFF" else "OFF")


def test_it_recovers_from_a_restart_of_the_gateway(site, show):
    page = show()
    site.gateway.end()
    expect(page.get_by_role("switch", name="Mute")).to_be_disabled()
    site.at_display("set", "lobby", "CON", "61")
    site.start()
    expect(page.get_by_role("slider", name="Contrast")).to_have_value("61")
    page.get_by_role("switch", name="Mute").click()
    expect_at_display(site, "MUT", "ON")


def test_a_lost_or_removed_display_says_so(site, show):
    page = show()
    site.simulators["lobby"][0].end()
    expect(page.locator("dl")).to_contain_text("does not answer: Connection refused")
    expect(page.get_by_role("slider", name="Volume")).to_be_disabled()
    page.get_by_role("switch", name="Power", exact=True).click()
    expect(control(page, "POW").get_by_role("alert")).to_contain_text("does not answer")
    site.settings["displays"] = []
    assert site.reload()
    expect(page.get_by_text("This gateway has no such display")).to_be_visible()
    page.get_by_role("link", name="All displays").click()
    expect(page.get_by_text("No displays yet")).to_be_visible()


def test_requests_keep_their_order_across_controls(site, show):
    page = show(timeout="1m")
    site.simulators["lobby"][0].send_signal(signal.SIGSTOP)
    page.get_by_role("button", name="Volume up").click(click_count=3)
    page.get_by_role("slider", name="Volume").fill("0")
    site.simulators["lobby"][0].send_signal(signal.SIGCONT)
    expect(page.locator(".waiting")).to_have_count(0)
    assert site.at_display("get", "lobby", "VOL") == "0"


def test_a_section_is_read_afresh_when_it_is_opened(site, open_page):
    site.add("lobby", full_poll="100h")
    site.start_and_settle()
    site.post("/api/displays/lobby/get", [])
    for command in "BRI", "CON":
        site.at_display("set", "lobby", command, "61")
    page = open_page(site.url + "#/displays/lobby")
    expect(page.get_by_role("slider", name="Brightness")).to_have_value("61")
    page.get_by_text("Picture", exact=True).click()
    expect(page.get_by_role("slider", name="Contrast")).to_have_value("61")


def test_a_time_that_was_not_typed_or_was_dropped_is_not_sent(show):
    page = show()
    sent = record_sets(page)
    clock = page.get_by_label("Clock", exact=True)
    page.get_by_role("button", name="Set Clock").click()
    clock.fill("2031-02-03T04:05")
    page.get_by_role("button", name="Now").click()
    expect(clock).not_to_have_value("2031-02-03T04:05")
    assert sent == [{"CLOCK": "NOW"}]


def test_choices_that_the_arrow_keys_pass_through_are_not_sent(site, open_page):
    site.add("lobby")
    site.start_and_settle()
    page = open_page("about:blank")
    sent = record_sets(page)
    # With a fixed time the clock can be paused without a jump, which would pass for a lost gateway.
    page.clock.set_fixed_time(0)
    page.goto(site.url + "#/displays/lobby")
    inputs = page.get_by_role("combobox", name="Input", exact=True)
    expect(inputs).to_have_value("HDMI1")
    expect(inputs).to_be_enabled()
    page.clock.pause_at(0)
    for _ in range(3):
        inputs.press("ArrowDown")
    with page.expect_response("**/set"):
        page.clock.run_for(1000)
    assert sent == [{"MIN": "HDMI4"}]
