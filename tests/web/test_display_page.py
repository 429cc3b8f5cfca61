"""The view of one display."""

import re

import pytest
from harness.programs import PLANAR2MQTT
from harness.waiting import wait_for
from page_parts import (
    button,
    control,
    expect_at_display,
    failures,
    in_both_browsers,
    open_sections,
    record_sets,
)
from playwright.sync_api import expect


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


@in_both_browsers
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


def test_with_everyday_states_the_page_reads_the_rest_and_keeps_it_off_the_broker(site, show):
    page = show("--fault", "lack=HUE", states="everyday", timeout="100ms")
    expect(page.get_by_role("slider", name="Contrast")).to_have_value("50")
    expect(page.get_by_label("Sunday off time")).to_have_value(re.compile(r"\d\d:\d\d"))
    site.at_display("set", "lobby", "CON", "12")
    page.get_by_role("combobox", name="Picture scheme").select_option("Vivid")
    expect(page.get_by_role("slider", name="Contrast")).to_have_value(
        site.at_display("get", "lobby", "CON")
    )
    expect(failures(page)).to_have_count(0)
    assert "planar/lobby/state/CON" not in site.retained("planar/lobby/#")


@in_both_browsers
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
    site.freeze("lobby")
    page.get_by_role("switch", name="Mute").click()
    expect(control(page, "MUT")).to_contain_text("Waiting for the display")
    expect(page.get_by_role("switch", name="Mute")).not_to_be_checked()
    site.thaw("lobby")
    expect(page.get_by_role("switch", name="Mute")).to_be_checked()
    expect(control(page, "MUT")).not_to_contain_text("Waiting")


@in_both_browsers
def test_a_refusal_shows_and_the_control_goes_back(show):
    page = show("--fault", "refuse=MIN")
    page.get_by_role("combobox", name="Input", exact=True).select_option("OPS")
    refusal = "Refused: asked for OPS, and the display kept HDMI1."
    expect(control(page, "MIN").get_by_role("alert")).to_contain_text(refusal)
    expect(page.get_by_role("combobox", name="Input", exact=True)).to_have_value("HDMI1")
    expect(failures(page)).to_contain_text(refusal)


def test_guarded_and_held_settings_follow_the_configuration(site, show):
    page = show(hold={"VOL": 20})
    network = page.get_by_role("switch", name="Network", exact=True)
    expect(network).to_be_disabled()
    expect(control(page, "NWE")).to_contain_text("allow_guarded")
    expect(page.get_by_role("slider", name="Volume")).to_be_disabled()

    site.settings["displays"][0]["allow_guarded"] = True
    assert site.reload()
    before = site.at_display("get", "lobby", "NWE")
    network.click()
    page.keyboard.press("Escape")
    expect(page.get_by_role("alertdialog")).to_have_count(0)
    assert site.post("/api/displays/lobby/get", ["NWE"]).json()["values"]["NWE"] == before
    network.click()
    page.get_by_role("button", name="Go ahead").click()
    expect_at_display(site, "NWE", "ON" if before == "OFF" else "OFF")


@in_both_browsers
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
    expect(page.locator(".troubles")).to_contain_text("Connection refused")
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
    site.freeze("lobby")
    page.get_by_role("button", name="Volume up").click(click_count=3)
    page.get_by_role("slider", name="Volume").fill("0")
    site.thaw("lobby")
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


@in_both_browsers
def test_a_slider_takes_a_typed_number_within_its_range(site, show):
    page = show()
    number = page.get_by_role("spinbutton", name="Volume")

    def enter(text):
        number.press("Control+a")
        page.keyboard.type(text)
        number.press("Enter")

    enter("101")
    expect(control(page, "VOL")).to_contain_text("Not sent")
    expect(control(page, "VOL")).to_contain_text("a whole number from 0 to 100")
    enter("47")
    expect_at_display(site, "VOL", "47")
    expect(control(page, "VOL").get_by_role("status")).to_be_empty()
    assert site.get("/api/displays/lobby").json()["failures"] == []


def test_nothing_unsent_looks_saved(show):
    page = show()
    time = page.get_by_label("Monday on time")
    before = time.input_value()
    time.fill("07:30")
    expect(control(page, "MON_ON").get_by_text("Not sent")).to_be_visible()
    time.press("Escape")
    expect(time).to_have_value(before)
    page.get_by_label("Clock", exact=True).fill("2031-02-03T04:05")
    heading = page.locator("summary", has_text="Clock")
    heading.click()
    expect(heading).to_contain_text("Not sent")


def test_a_held_setting_that_the_display_refuses_is_told_everywhere(site, show):
    page = show("--fault", "refuse=MIN", hold={"MIN": "OPS"})
    expect(control(page, "MIN")).to_contain_text("It should be OPS, but the display refuses it")
    expect(page.locator(".troubles")).to_contain_text("Input is not as wanted")
    expect(page.locator("#notices")).to_contain_text("lobby, Input can't be kept at OPS")
    [problem] = site.get("/api/gateway").json()["problems"]
    assert problem["code"] == "not_as_wanted"
    page.get_by_role("link", name="All displays").click()
    expect(page.locator("tbody")).to_contain_text("Input is not as wanted")


def test_the_cause_of_a_silence_is_at_the_top_and_stays_current(site, open_page):
    port = site.rig.folder / "adapter"
    adapter = site.rig.start(
        "simulator", PLANAR2MQTT, "simulate", "--model", "EP6524K", "--pty", port, "--standby"
    )
    site.settings["displays"].append({"id": "lobby", "address": str(port), "timeout": "200ms"})
    site.start()
    page = open_page(site.url + "#/displays/lobby")
    expect(page.locator(".title")).to_contain_text("Standby")
    # A link that stayed would lead to the next pseudo-terminal with that number, another test's.
    port.unlink()
    adapter.end()
    troubles = page.locator(".troubles")
    expect(page.locator(".title")).to_contain_text("Asleep")
    expect(troubles).to_contain_text(re.compile("now it can.t be reached.*No such serial port"))
    expect(troubles).to_be_in_viewport()
    expect(page.get_by_text("power saving")).to_have_count(0)
    port.mkdir()
    expect(troubles).to_contain_text("directory")
    expect(troubles).not_to_contain_text("No such serial port")


def test_a_failure_is_marked_as_earlier_once_the_display_returns(site, show):
    page = show(timeout="200ms")
    site.freeze("lobby")
    expect(page.locator(".title")).to_contain_text("Offline")
    site.simulators["lobby"][0].end()
    expect(page.locator(".troubles")).to_contain_text("Connection refused")
    page.get_by_role("switch", name="Power", exact=True).click()
    expect(control(page, "POW").locator(".failed")).to_contain_text("does not answer")
    site.rig.display("--model", "EP6524K", address=site.simulators["lobby"][1])
    expect(control(page, "POW").locator(".past")).to_contain_text("Earlier: ")
    expect(page.locator(".troubles")).to_be_empty()
    expect(page.locator(".failed:visible")).to_have_count(0)


def test_a_lost_gateway_is_told_in_view_and_frees_a_held_slider(site, show):
    page = show()
    slider = page.get_by_role("slider", name="Bass")
    slider.scroll_into_view_if_needed()
    before, box = slider.input_value(), slider.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2)
    expect(slider).not_to_have_value(before)
    site.gateway.end()
    expect(page.get_by_text("What you see may be out of date")).to_be_in_viewport()
    expect(page.get_by_role("banner")).not_to_be_in_viewport()
    expect(slider).to_have_value(before)
    page.mouse.up()
    site.at_display("set", "lobby", "BAS", "-2")
    site.start()
    expect(slider).to_have_value("-2")
    assert site.at_display("get", "lobby", "BAS") == "-2"


def test_notes_on_the_clock_and_on_power_saving_stay(site, show):
    page = show(sync_clock=True, timezone="UTC")
    expect(control(page, "CLOCK")).to_contain_text("undoes any other time")
    warning = "may not turn on again"
    expect(control(page, "WFS")).not_to_contain_text(warning)
    page.get_by_role("combobox", name="Power saving").select_option("Standby")
    wait_for(lambda: site.at_display("get", "lobby", "WFS").endswith("\nStandby"), "the mode")
    page.reload()
    expect(control(page, "WFS").get_by_text(warning)).to_be_visible()


def test_a_lost_key_press_stays_in_view_after_the_next_one(site, show):
    page = show()
    page.route("**/set", lambda route: route.abort(), times=1)
    button(page, "Volume up").click()
    expect(control(page, "RCU")).to_contain_text("Press Volume up: failed")
    button(page, "Volume up").click()
    expect_at_display(site, "VOL", "31")
    expect(page.locator(".waiting")).to_have_count(0)
    expect(control(page, "RCU")).to_contain_text("did not reach the gateway")
    button(page, "Dismiss").click()
    expect(control(page, "RCU")).not_to_contain_text("failed")


@pytest.mark.parametrize("model", ["EP6524K", "EP6504K"])
def test_refusals_and_notes_name_settings_and_no_codes(site, show, model):
    page = show("--fault", "refuse=NNH", model=model, allow_guarded=True)
    page.get_by_label("Monday on time").fill("07:30")
    page.keyboard.press("Enter")
    expect(control(page, "MON_ON")).to_contain_text("Monday on hour: asked for 7")
    expect(failures(page)).to_contain_text("Monday on hour: asked for 7")
    commands = site.get("/api/displays/lobby").json()["commands"]
    names = " ".join(each["name"] for each in commands).split()
    notes = " ".join(page.locator("small, li").all_inner_texts())
    assert set(re.findall(r"\w+", notes)) & {each["command"] for each in commands} <= set(names)

    page.locator("summary", has_text="Weekly timers").click()
    button(page, "1 failed").click()
    expect(control(page, "MON_ON").get_by_text("asked for 7")).to_be_in_viewport()


def test_open_sections_and_the_place_outlast_a_reload(site, open_page):
    site.add("lobby")
    site.start_and_settle()
    page = open_page(site.url + "#/displays/lobby")
    open_sections(page)
    control(page, "CLOCK").evaluate("(element) => element.scrollIntoView()")
    expect(page).to_have_url(re.compile("at=CLOCK"))
    shared = open_page(page.url)
    expect(control(shared, "CLOCK")).to_be_in_viewport()
