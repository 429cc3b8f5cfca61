"""What is on record, on the page and through its routes: activity, backups, history and report."""

import csv
import gzip
import json
import re
from xml.etree import ElementTree

from harness.programs import output_of
from harness.waiting import wait_for
from page_parts import button, expect_at_display, in_both_browsers, record_sets
from playwright.sync_api import expect
from served_site import basic


def activity(page):
    return page.locator(".activity li")


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value


def choose_backup(page, path):
    """In Firefox, Playwright misses a second file chooser. So this gives the file to its field."""
    expect(button(page, "Restore a backup…")).to_be_enabled()
    page.locator("input[type=file]").set_input_files(path)


def put_in_a_spare(site, **options):
    """A simulator's serial number comes of its address, so the spare has another."""
    site.settings["displays"].pop()
    site.add("lobby", **options)
    assert site.reload()


def test_a_displays_page_says_who_did_what_and_since_when(site, show):
    page = show()
    expect(page.get_by_text("Nothing yet.")).to_be_visible()
    site.at_display("set", "lobby", "VOL", "9")
    expect(activity(page)).to_contain_text(["Volume went from 30% to 9%, at the display."])
    site.post("/api/displays/lobby/set", {"MUT": "ON", "by": "<b>night</b>"})
    expect(activity(page).first).to_contain_text("from the web page (<b>night</b>).")
    page.get_by_role("switch", name="Power", exact=True).click()
    since = r"Off since \d\d:\d\d:\d\d, from the web page \(127.0.0.1\)\."
    expect(page.locator(".since")).to_have_text(re.compile(since))
    expect(activity(page).first).to_contain_text("Turned off from the web page")
    expect(page.locator(".week .on")).to_have_count(1)
    expect(page.locator(".week .standby")).to_have_count(1)
    expect(button(page, "Identify")).to_be_disabled()


def test_identify_presses_info(show):
    page = show()
    sent = record_sets(page)
    with page.expect_request("**/set"):
        button(page, "Identify").click()
    assert sent == [{"RCU": "INFO"}]


def test_a_display_that_is_off_gives_its_last_known_settings(site, show):
    page = show()
    site.post("/api/displays/lobby/set", {"BRI": 7, "POW": "OFF"})
    saved = download(page, "Download a backup")
    assert saved.suggested_filename == "lobby.json"
    assert json.loads(saved.path().read_text())["settings"]["BRI"] == 7
    expect(page.get_by_text("these are its settings as of")).to_be_visible()


@in_both_browsers
def test_a_restore_shows_the_differences_first(site, show, browser, tmp_path):
    page = show(hold={"MUT": "OFF"})
    (tmp_path / "lobby.json").write_bytes(site.get("/api/displays/lobby/backup").body)
    site.at_display("set", "lobby", "BRI", "7")

    choose_backup(page, tmp_path / "lobby.json")
    expect(page.get_by_role("alertdialog")).to_contain_text("Change 1 setting on lobby?")
    cells = page.get_by_role("region", name="Differences").locator("td")
    expect(cells).to_contain_text(["Brightness", "7"])
    button(page, "Cancel").click()
    expect(button(page, "Restore a backup…")).to_be_enabled()
    assert site.at_display("get", "lobby", "BRI") == "7"

    choose_backup(page, tmp_path / "lobby.json")
    button(page, "Restore").click()
    expect(page.get_by_text("It wrote 1 setting.")).to_be_visible()
    wanted = json.loads((tmp_path / "lobby.json").read_text())["settings"]["BRI"]
    expect_at_display(site, "BRI", str(wanted))


def test_a_file_that_is_no_backup_is_refused(site, show):
    page = show()
    with page.expect_file_chooser() as chooser:
        button(page, "Restore a backup…").click()
    chooser.value.set_files(site.rig.write("other.json", "{}"))
    expect(page.get_by_text("Not a planar2mqtt backup.")).to_be_visible()


def test_a_spare_is_offered_the_old_units_settings(site, show, axe):
    page = show()
    site.post("/api/displays/lobby/set", {"BRI": 7})
    expect(page.get_by_text("This is another unit.")).to_be_hidden()
    put_in_a_spare(site, model="EP6504K")
    expect(page.get_by_text("This is another unit.")).to_be_visible()
    page.get_by_role("button", name="Take the old unit").first.click()
    expect(page.get_by_role("alertdialog")).to_contain_text("those of the EP6524K")
    assert axe(page) == []
    button(page, "Restore").click()
    expect(page.get_by_text("Restored.")).to_be_visible()
    expect_at_display(site, "BRI", "7")
    expect(page.get_by_text("This is another unit.")).to_be_hidden()


def test_a_pinned_displays_page_names_the_stranger(site, open_page):
    site.add("lobby", expected_serial="A1")
    site.start_and_settle()
    page = open_page(site.url + "#/displays/lobby")
    expect(page.get_by_text("in place of A1. Nothing is written to it.")).to_be_visible()


def test_the_history_is_filtered_and_its_sheet_keeps_text_as_text(site, open_page, tmp_path):
    site.add("lobby")
    site.add("cafe", name="Café")
    site.start_and_settle()
    senders = ["=1+1", "007", "1/2", "Zoë;=1"]
    for sender in senders:
        site.post("/api/displays/cafe/set", {"MUT": "TOGGLE", "by": sender})
    page = open_page(site.url)
    page.get_by_role("link", name="History").click()
    rows = page.locator("tbody tr")
    expect(rows).to_have_count(4)
    site.post("/api/displays/lobby/set", {"VOL": "loud"})
    expect(rows.first).to_contain_text("A request for Volume from the web page (127.0.0.1) failed")

    page.get_by_label("What").select_option("Failures")
    expect(rows).to_have_count(1)
    page.go_back()
    page.get_by_role("combobox", name="Display").select_option("Café")
    page.reload()
    expect(rows).to_have_count(4)

    download(page, "Download as CSV").save_as(tmp_path / "history.csv")
    output_of("ssconvert", tmp_path / "history.csv", tmp_path / "history.gnumeric")
    workbook = ElementTree.fromstring(gzip.decompress((tmp_path / "history.gnumeric").read_bytes()))
    cells = [each for each in workbook.findall(".//{*}Cell") if each.get("Col") == "7"][1:]
    text = "60"
    assert [(each.get("ValueType"), each.text.replace("'", "")) for each in cells] == [
        (text, each) for each in senders
    ]


def test_the_report_is_a_table_and_a_sheet(site, open_page, tmp_path):
    site.add("lobby", name="Lobby")
    site.add_unplugged("dock")
    site.start_and_settle()
    page = open_page(site.url + "#/report")
    expect(page.locator("tbody tr")).to_contain_text(["dock", "EP6524K"])
    download(page, "Download as CSV").save_as(tmp_path / "report.csv")
    rows = list(csv.DictReader((tmp_path / "report.csv").read_text().splitlines()))
    assert [(each["id"], each["outages"]) for each in rows] == [("lobby", "0"), ("dock", "1")]
    page.get_by_label("From").fill("2199-01-01")
    expect(page.get_by_role("alert").filter(has_text="not in the future")).to_be_visible()


def test_the_routes_refuse_what_is_mistyped_and_a_read_only_page_restores_nothing(site):
    site.add("lobby")
    site.start_and_settle()
    backup = site.get("/api/displays/lobby/backup").json()
    backup["settings"]["BRI"] = 7
    for path in "history?sinse=1h", "history?kind=all", "report?from=May", "audit?format=xml":
        assert site.get(f"/api/{path}").status == 400
    assert site.post("/api/displays/lobby/restore?dryrun", backup).status == 400
    assert site.post("/api/displays/hall/restore", backup).status == 404
    site.settings["web"]["read_only"] = True
    assert site.reload()
    assert site.post("/api/displays/lobby/restore", backup).status == 403
    assert site.at_display("get", "lobby", "BRI") != "7"


def test_an_event_names_the_user_who_signed_in(site):
    site.add("lobby")
    site.start(password="secret")
    site.post("/api/displays/lobby/set", {"VOL": "loud"}, basic("secret", "facilities"))
    [event] = wait_for(lambda: site.get("/api/history", headers=basic("secret")).json(), "it")
    assert (event["source"], event["by"]) == ("web", "127.0.0.1 (facilities)")
