"""The page's ways to add, edit and remove what a site has."""

import socket

import pytest
import yaml
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import wait_for, wait_until_equal
from page_parts import button, expect_at_display, in_both_browsers, names, row
from playwright.sync_api import expect
from site_editors import box, expect_saved, found, link, mistake_at, scan_for


@pytest.fixture
def hall(site):
    """A managed site with the locked display `fixed`, and the page's `lobby` and `cafe`."""
    site.add("fixed", name="Fixed")
    site.start_managed()
    for each, model in ("lobby", "EP6524K"), ("cafe", "EP6504K"):
        site.simulators[each] = site.rig.display("--model", model, "--warm-up", "200ms")
        site.save(f"displays/{each}", name=each.title(), address=site.simulators[each][1])
    wait_until_equal(lambda: set(site.statuses().values()), {"on"}, "the displays")
    return site


def saved_display(site, display_id):
    return next(each for each in site.saved()["displays"] if each["id"] == display_id)


def replace_unit(site, display_id):
    """A simulator's serial numbers go by how its address is spelt."""
    program, address = site.simulators[display_id]
    program.end()
    port = int(address.split(":")[1])
    site.rig.display("--model", "EP6524K", address=f"localhost:{port}")
    return output_of(PLANAR2MQTT, "get", address, "SER").strip()


@in_both_browsers
def test_one_is_added_by_address_after_a_test_and_a_mistake_shows_at_its_field(site, open_page):
    site.start_managed()
    page = open_page(site.url + "#/add/address")
    box(page, "Address").fill(site.rig.closed_ports(1)[0])
    button(page, "Test the connection").click()
    expect(page.get_by_text("control over LAN is off")).to_be_visible()

    box(page, "Address").fill("127.0.0.1:99999")
    box(page, "Name").fill("Büro, East")
    button(page, "Add").click()
    expect(mistake_at(page, "Address")).to_contain_text("needs a port from 1 to 65535")
    expect(box(page, "Address")).to_be_focused()
    assert not site.site_file.exists()

    line = site.simulate_line(7, options=["--baud", 19200])
    box(page, "Address").fill(line)
    expect(mistake_at(page, "Address")).to_have_count(0)
    button(page, "Test the connection").click()
    expect(page.get_by_text("It answers.")).to_be_visible()
    button(page, "Add").dblclick()
    expect_saved(page, "Added Büro, East.")
    expect(row(page, "Büro, East")).to_contain_text("On")
    keys = {
        "id": "buro-east",
        "name": "Büro, East",
        "address": line,
        "monitor_id": "7",
        "baud": "19200",
    }
    assert site.saved()["displays"] == [keys]


def test_the_states_of_a_display_are_chosen_in_its_editor(hall, open_page):
    page = open_page(hall.url + "#/edit/lobby")
    page.get_by_text("More", exact=True).click()
    box(page, "States to publish").fill("CON, CNO")
    button(page, "Save").click()
    expect(mistake_at(page, "States to publish")).to_contain_text('"CNO" is no command')
    box(page, "States to publish").fill("CON, sharpness,")
    button(page, "Save").click()
    expect_saved(page, "Changed Lobby.")
    assert saved_display(hall, "lobby")["states"] == ["CON", "sharpness"]
    wait_until_equal(lambda: len(hall.retained("planar/lobby/state/#")), 13, "the states")


def test_a_spreadsheet_is_previewed_and_only_its_good_rows_are_added(hall, open_page):
    hall.save("displays/cafe", **saved_display(hall, "cafe"), groups=["group"])
    hall.save("groups/group", name="食堂")
    free = hall.rig.closed_ports(3)
    rows = [
        "ID;Name;IP Address;Area;Groups",
        f"a;Café <b>;{free[0]};Hall;Menu boards, 食堂",
        "b;Broken;not an address;;",
        f"fixed;Taken;{free[1]};;",
        f"lobby;Renamed;{hall.simulators['lobby'][1]};;",
        f"a;Twice;{free[2]};;",
    ]
    sheet = hall.rig.folder / "sheet.csv"
    sheet.write_bytes("\r\n".join(rows).encode("utf-16"))
    page = open_page(hall.url + "#/add/sheet")
    box(page, "A CSV file").set_input_files(sheet)
    outcomes = [
        "is not HOST",
        "is locked",
        "Line 2 has this id too",
        "New",
        "Changes one that is there",
    ]
    expect(page.locator("tbody tr")).to_contain_text(outcomes)
    button(page, "Add 1 display").click()
    names(page).to_have_text(["Cafe", "Café <b>", "Fixed", "Lobby"])
    assert saved_display(hall, "a")["groups"] == ["menu-boards", "group"]
    assert hall.saved()["groups"]["menu-boards"] == {"name": "Menu boards"}

    link(page, "Add displays").click()
    link(page, "From a spreadsheet").click()
    box(page, "Or paste the cells").fill(
        f"id\tname\taddress\nlobby\tRenamed\t{hall.simulators['lobby'][1]}"
    )
    page.get_by_label("Also change the displays").check()
    button(page, "Save 1 display").click()
    names(page).to_have_text(["Cafe", "Café <b>", "Fixed", "Renamed"])


@in_both_browsers
def test_a_display_is_edited_and_keeps_its_id_and_the_keys_that_were_not_touched(hall, open_page):
    hall.save("scenes/standard", brightness=33)
    hall.save("displays/lobby", **saved_display(hall, "lobby"), gap="5ms")
    page = open_page(hall.url + "#/displays/lobby")
    link(page, "Edit").click()
    box(page, "Name").fill("Entrance")
    box(page, "Groups").fill("Ground floor, signs")
    button(page, "Name an input").click()
    box(page, "Input").select_option("HDMI1")
    box(page, "Its name").fill("Signage")
    button(page, "Add a setting").click()
    box(page, "Setting").select_option("VOL")
    box(page, "Value").fill("500")
    box(page, "standard").check()
    box(page, "Pinned to its serial number").select_option(index=1)
    button(page, "Save").click()
    expect(mistake_at(page, "Value")).to_contain_text("100")
    assert saved_display(hall, "lobby")["name"] == "Lobby"

    box(page, "Value").fill("12")
    box(page, "Value").press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Entrance")
    assert saved_display(hall, "lobby") == {
        "id": "lobby",
        "name": "Entrance",
        "address": hall.simulators["lobby"][1],
        "gap": "5ms",
        "groups": ["ground-floor", "signs"],
        "expected_serial": hall.at_display("get", "lobby", "SER"),
        "input_names": {"HDMI1": "Signage"},
        "hold": {"VOL": "12"},
        "baseline": ["standard"],
    }
    assert hall.saved()["groups"] == {
        "ground-floor": {"name": "Ground floor"},
        "signs": {"name": "signs"},
    }
    expect_at_display(hall, "VOL", "12")
    expect_at_display(hall, "BRI", "33")


def test_a_selection_is_edited_and_removed_but_for_what_is_locked(hall, open_page):
    hall.save("displays/cafe", **saved_display(hall, "cafe"), area="Kitchen", groups=["menus"])
    hall.save("groups/menus", name="Menus")
    page = open_page(hall.url)
    page.get_by_role("checkbox").first.check()
    button(page, "Edit").click()
    expect(page.get_by_text("Fixed is defined in the configuration")).to_be_visible()
    box(page, "Add to groups").fill("All")
    box(page, "Take out of groups").fill("mnus")
    button(page, "Save").click()
    expect(mistake_at(page, "Take out of groups")).to_contain_text("None of these displays")
    box(page, "Take out of groups").fill("menus")
    box(page, "Serial numbers").select_option("pin")
    button(page, "Save").click()
    expect_saved(page, "Changed 2 displays.")
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(0)
    cafe, lobby = saved_display(hall, "cafe"), saved_display(hall, "lobby")
    assert (cafe["groups"], cafe["area"], lobby.get("area")) == (["all"], "Kitchen", None)
    assert cafe["expected_serial"] == hall.at_display("get", "cafe", "SER")
    assert list(hall.saved()["groups"]) == ["all"]

    hall.save("scenes/night", power="OFF")
    hall.save(
        "schedules/late",
        times=[{"date": "2098-01-01", "at": "23:00", "scene": "night"}],
        **{"for": "all"},
    )
    for is_refused in True, False:
        page.goto(hall.url + "#/edit/cafe,lobby")
        button(page, "Remove…").click()
        button(page.get_by_role("alertdialog"), "Remove").click()
        if is_refused:
            expect(page.get_by_role("alert").last).to_contain_text("The schedule late refers to")
            assert hall.delete("schedules/late").status == 200
    names(page).to_have_text(["Fixed"])
    wait_until_equal(lambda: hall.retained("planar/lobby/#", "planar/all/#"), {}, "their topics")


def test_a_tick_does_not_outlast_the_edit_of_its_display(hall, open_page):
    page = open_page(hall.url)
    page.get_by_label("Select Lobby").check()
    button(page, "Edit").click()
    box(page, "Area").fill("Hall")
    button(page, "Save").click()
    expect_saved(page, "Changed Lobby.")
    link(page, "planar2mqtt").click()
    expect(page.get_by_label("Select Lobby")).not_to_be_checked()


def test_two_peoples_edits_do_not_overwrite_each_other(hall, open_page):
    first, second = (open_page(hall.url + "#/edit/lobby") for _ in range(2))
    box(first, "Name").fill("First")
    box(second, "Area").fill("Second")
    button(first, "Save").click()
    expect_saved(first, "Changed Lobby.")
    button(second, "Save").click()
    expect(second.get_by_text("Someone has changed the display lobby meanwhile")).to_be_visible()
    expect(box(second, "Area")).to_have_value("Second")
    assert (saved_display(hall, "lobby")["name"], saved_display(hall, "lobby").get("area")) == (
        "First",
        None,
    )
    button(second, "Start again from that").click()
    expect(box(second, "Name")).to_have_value("First")


def test_a_replacement_is_accepted_from_the_displays_page(hall, open_page):
    old = hall.at_display("get", "lobby", "SER")
    hall.save("displays/lobby", **saved_display(hall, "lobby"), expected_serial=old)
    new = replace_unit(hall, "lobby")
    assert new != old
    page = open_page(hall.url + "#/displays/lobby")
    link(page, "Is it a replacement?").click()
    box(page, "Pinned to its serial number").select_option(label=f"Accept the replacement, {new}")
    button(page, "Save").click()
    wait_until_equal(
        lambda: (hall.statuses()["lobby"], hall.problems()), ("on", {}), "the new unit"
    )


def test_a_scan_lists_the_moved_and_the_silent_and_can_be_cancelled(hall, open_page):
    serial = hall.at_display("get", "lobby", "SER")
    real, old = hall.simulators["lobby"][1], hall.rig.closed_ports(1)[0]
    hall.save("displays/lobby", name="Lobby", address=old, expected_serial=serial)
    hall.simulators["cafe"][0].end()
    wait_until_equal(
        hall.statuses, {"fixed": "on", "lobby": "offline", "cafe": "offline"}, "the losses"
    )
    port = unused_port()
    hall.rig.enter_context(socket.create_server((HOST, port)))
    page = open_page(hall.url + "#/add")

    scan_for(page, f"{HOST}:{port}")
    expect(page.get_by_role("progressbar")).to_be_visible()
    button(page, "Cancel").click()
    expect(page.get_by_role("progressbar")).to_be_hidden()
    scan_for(
        page, f"{HOST}:{port}", real, old, hall.simulators["cafe"][1], hall.simulators["fixed"][1]
    )
    expect(found(page, f"{HOST}:{port}")).to_contain_text(
        "The link is open, but there is only silence."
    )
    expect(found(page, "Cafe at")).to_contain_text("control over LAN is off")
    expect(page.get_by_text("the gateway has them already: 1 display")).to_be_visible()
    expect(found(page, "Lobby")).to_contain_text(f"from {old} to {real}")
    button(page, "Use the new addresses").click()
    wait_until_equal(lambda: hall.statuses()["lobby"], "on", "the moved display")


@in_both_browsers
def test_a_displays_present_settings_become_a_scene(hall, open_page):
    hall.at_display("set", "lobby", "BRI", "71")
    page = open_page(hall.url + "#/displays/lobby")
    link(page, "Save as a scene").click()
    expect(page.get_by_text("now has what Lobby shows")).to_be_visible()
    box(page, "Name").fill("Like the lobby")
    button(page, "Save").click()
    expect(found(page, "like-the-lobby")).to_contain_text("Brightness 71")
    assert hall.post("/api/displays/cafe/set", {"SCENE": "like-the-lobby"}).json()["ok"]
    expect_at_display(hall, "BRI", "71", "cafe")


@pytest.mark.parametrize("display", ["lobby", "cafe"])
def test_all_of_a_displays_settings_make_a_scene_that_it_takes(hall, open_page, display):
    page = open_page(hall.url + "#/scene")
    box(page, "Name").fill("whole")
    box(page, "Display").select_option(display)
    button(page, "Take all its settings").click()
    expect(page.get_by_text("now has what")).to_be_visible()
    button(page, "Save").click()
    expect_saved(page, "The scene whole is in force.")
    assert len(hall.saved()["scenes"]["whole"]) > 30
    result = hall.post(f"/api/displays/{display}/set", {"SCENE": "whole"}).json()
    assert (result["errors"], result.get("skipped", [])) == ([], [])


def test_a_schedule_keeps_what_was_not_touched_and_a_mistake_shows_at_its_row(hall, open_page):
    hall.save("scenes/day", power="ON")
    times = [
        {"days": "fri-mon", "at": "7:00:30", "scene": "day", "until": "09:00"},
        {"date": "2098-06-01", "at": "09:00", "scene": "day"},
    ]
    hall.save(
        "schedules/hours", times=times, **{"for": "lobby", "except": "2020-01-01..2097-12-31"}
    )
    page = open_page(hall.url + "#/schedules")
    link(page, "Edit").click()
    expect(page.locator(".coming li").first).to_contain_text("Fri 2098-01-03 07:00:30")
    box(page, "To, if it is longer").fill("2019-01-01")
    button(page, "Save").click()
    expect(page.locator("[data-field='except/0'] .mistake")).to_contain_text(
        "ends before it begins"
    )
    box(page, "To, if it is longer").fill("2096-12-31")
    button(page, "Save").click()
    expect_saved(page, "The schedule hours is in force.")
    times[0] |= {"days": ["mon", "fri", "sat", "sun"], "at": "07:00:30"}
    assert hall.saved()["schedules"]["hours"] == {
        "for": ["lobby"],
        "except": ["2020-01-01..2096-12-31"],
        "times": times,
    }


def test_setup_has_the_export_the_dashboard_and_the_doctor(hall, open_page):
    page = open_page(hall.url + "#/setup")
    button(page, "Dashboard").click()
    printed = output_of(
        PLANAR2MQTT,
        "homeassistant",
        "--config",
        hall.rig.folder / "site.yaml",
        "--only",
        "dashboard",
    )
    assert "planar_lobby" in printed
    expect(box(page, "dashboard.yaml")).to_have_value(printed)
    button(page, "Check the broker").click()
    expect(found(page, "Retained messages")).to_contain_text("OK")
    button(page, "Show as YAML").click()
    exported = yaml.safe_load(box(page, "planar2mqtt.yaml").input_value())

    hall.settings["displays"] += exported["displays"]
    assert hall.reload()
    expect(found(page, "The display lobby from the page is disabled")).to_be_visible()
    button(page, "Remove them all…").click()
    button(page.get_by_role("alertdialog"), "Remove").click()
    expect(page.get_by_role("heading", name="Disabled")).to_be_hidden()
    wait_for(lambda: hall.problems() == {}, "the problem's end")
    assert (hall.saved()["displays"], set(hall.statuses())) == ([], {"fixed", "lobby", "cafe"})


@pytest.mark.parametrize("web", [{"manage": False}, {"read_only": True}])
def test_the_page_offers_no_edit_that_would_be_refused(site, open_page, web):
    site.add("lobby")
    site.start_managed(**web)
    page = open_page(site.url)
    names(page).to_have_text(["lobby"])
    expect(link(page, "Add displays")).to_be_hidden()
    link(page, "lobby").click()
    expect(page.get_by_role("heading", name="Settings")).to_be_visible()
    expect(link(page, "Edit")).to_be_hidden()
