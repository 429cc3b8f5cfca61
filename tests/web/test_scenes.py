"""Scenes, overrides, schedules and baselines on the page."""

import re

import pytest
from harness.waiting import wait_until_equal
from page_parts import button, control, expect_at_display, in_both_browsers, row
from playwright.sync_api import expect


@pytest.fixture
def signs(site):
    site.add_signs()
    site.start_and_settle()
    wait_until_equal(lambda: site.get("/api/audit").json(), [], "the baseline")
    return site


def choose_scene(page, scene):
    page.get_by_role("combobox", name="Scene").select_option(scene)


def test_a_gateway_without_scenes_shows_and_loads_nothing_of_them(show):
    page = show()
    expect(page.get_by_role("link", name="Schedules")).to_have_count(0)
    expect(page.get_by_role("heading", name="Scenes")).to_have_count(0)
    files = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert [each for each in files if "scenes" in each] == []


@in_both_browsers
def test_a_selection_takes_a_scene_and_an_override_that_the_banner_releases(signs, open_page):
    page = open_page(signs.url)
    page.get_by_label("Select all 2 displays").check()
    choose_scene(page, "day")
    button(page, "Apply").click()
    expect(page.get_by_text("Apply day: 2 done")).to_be_visible()
    expect_at_display(signs, "MIN", "DP", "cafe")

    choose_scene(page, "night")
    button(page, "Apply").click()
    expect(page.get_by_role("alertdialog")).to_contain_text("Turn off 2 displays with the scene")
    button(page, "Cancel").click()

    choose_scene(page, "all-hands")
    page.get_by_label("Length of the override").select_option("2h")
    button(page, "Override").click()
    expect(page.locator(".override")).to_contain_text(re.compile(r"holds 2 displays until .*\d"))
    expect(row(page, "Lobby")).to_contain_text("Override: all-hands")
    expect_at_display(signs, "MIN", "HDMI2", "cafe")
    button(page, "Release all-hands").dblclick()
    expect(page.locator(".override")).to_have_count(0)
    expect_at_display(signs, "MIN", "DP", "cafe")
    expect_at_display(signs, "MIN", "DP1")


def test_a_displays_page_releases_that_display_alone_and_says_why_things_are_so(signs, open_page):
    signs.post("/api/groups/signage/set", {"OVERRIDE": "all-hands"})
    page = open_page(signs.url + "#/displays/lobby")
    expect(control(page, "MIN")).to_contain_text("Held at HDMI2 by the override all-hands.")
    expect(page.get_by_role("combobox", name="Input", exact=True)).to_be_disabled()
    button(page, "Release all-hands").click()
    expect(control(page, "MIN")).to_contain_text("Put back after the override all-hands")
    expect(page.locator(".activity")).to_contain_text("The override all-hands ended, from the web")
    overrides = [each.get("override") for each in signs.get("/api/displays").json()]
    assert overrides == [None, {"scene": "all-hands", "ends": None}]

    expect(control(page, "BRI")).to_contain_text("Set by its baseline (standard)")
    signs.at_display("set", "lobby", "VOL", "3")
    expect(control(page, "VOL")).to_contain_text("Set at the display")
    expect(page.locator(".scenes")).to_contain_text("Next change: ")
    button(page, "Pause").click()
    expect(page.locator(".scenes")).to_contain_text("Its schedule is paused: hours.")
    button(page, "Resume").click()
    expect(button(page, "Pause")).to_be_visible()


def test_a_schedule_shows_its_week_and_is_paused_and_resumed(signs, open_page):
    page = open_page(signs.url)
    page.get_by_role("link", name="Schedules").click()
    days = page.locator(".timetable > div")
    expect(days.first).to_have_text("Mon07:00 day19:00 nightmade up for until 06:00")
    expect(days.last).to_have_text("Sun19:00 nightmade up for until 06:00")
    card = page.get_by_role("region", name="The schedule hours")
    expect(card).to_contain_text("run on: 2020-01-01 to 2097-12-31.")
    expect(card).to_contain_text("It runs on 2 displays. Next change: day at 1 Jan 2098, 07:00")
    button(page, "Pause").click()
    expect(card).to_contain_text("Paused on 2 of 2 displays.")
    assert [each["paused"] for each in signs.get("/api/displays").json()] == [True, True]
    button(page, "Resume").click()
    expect(card).to_contain_text("It runs on 2 displays.")
    button(page, "Apply now").click()
    expect(page.get_by_role("alertdialog")).to_contain_text("That may turn them off")
    page.get_by_role("alertdialog").get_by_role("button", name="Apply").click()
    expect(card).to_contain_text("Apply the schedule hours: done")


def test_an_override_that_a_display_cannot_take_yet_does_not_pass_for_done(signs, open_page):
    signs.settings["scenes"]["quiet"] = {"volume": 1}
    assert signs.reload()
    signs.post("/api/displays/cafe/set", {"POW": "OFF"})
    page = open_page(signs.url)
    page.get_by_label("Select all 2 displays").check()
    choose_scene(page, "quiet")
    button(page, "Override").click()
    expect(page.get_by_text("Override with quiet: 1 done, 1 not in full")).to_be_visible()
    expect(row(page, "Café")).to_contain_text("Not written until the display can take it: Volume.")


def test_the_count_of_differences_leads_to_them_and_to_apply(signs, open_page):
    page = open_page(signs.url)
    for each in "lobby", "cafe":
        signs.post(f"/api/displays/{each}/set", {"LED": "ON"})
    signs.post("/api/displays/cafe/set", {"POW": "OFF"})
    page.get_by_role("link", name="2 differ from their baseline").click()
    items = page.locator(".differences > li")
    expect(items.first).to_contain_text("Power LED is On, and its baseline is Off.")
    expect(items.last).to_contain_text("Turn it on to change its settings.")
    button(page, "Apply to 1 display").click()
    expect(items.first).to_contain_text("It is as its baseline says.")
    expect_at_display(signs, "LED", "OFF")
    signs.post("/api/displays/cafe/set", {"POW": "ON"})
    button(page, "Apply to Café").click()
    expect(page.get_by_text("0 displays with differences.")).to_be_visible()


def test_a_read_only_page_shows_an_override_and_offers_nothing(signs, open_page):
    signs.post("/api/groups/signage/set", {"OVERRIDE": "all-hands"})
    signs.settings["web"]["read_only"] = True
    assert signs.reload()
    for view in "displays/lobby", "schedules":
        page = open_page(f"{signs.url}#/{view}")
        expect(page.locator(".override")).to_be_visible()
        expect(page.get_by_text("Next change")).to_be_visible()
        offered = page.get_by_role("button", name=re.compile("Release|Apply|Override|Pause"))
        expect(offered).to_have_count(0)
