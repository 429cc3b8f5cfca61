"""How the page's requests travel: at once, once, in order, never late, and each to an end."""

import contextlib

import pytest
from harness.waiting import wait_for
from page_parts import button, control, in_both_browsers, row
from playwright.sync_api import expect


def hold_next_set(page):
    held = []
    page.route("**/set", lambda route: route.continue_() if held else held.append(route))
    return held


@in_both_browsers
def test_changes_during_a_warm_up_outlast_a_reload(site, show):
    page = show(timeout="1m")
    site.freeze("lobby")
    page.get_by_role("switch", name="Mute").click()
    page.get_by_role("slider", name="Volume").fill("12")
    page.get_by_role("combobox", name="Input", exact=True).select_option("OPS")
    page.reload()
    expect(page.locator(".control.waiting")).to_have_count(3)
    site.thaw("lobby")
    expect(page.locator(".control.waiting")).to_have_count(0)
    values = [site.at_display("get", "lobby", each) for each in ("MUT", "VOL", "MIN")]
    assert values == ["ON", "12", "OPS"]


def test_the_last_click_on_a_waiting_switch_wins(site, show):
    page = show(timeout="1m")
    site.freeze("lobby")
    page.get_by_role("switch", name="Mute").click(click_count=2)
    page.get_by_role("switch", name="Key lock").click(click_count=3)
    expect(control(page, "MUT")).to_contain_text("→ Off")
    site.thaw("lobby")
    expect(page.locator(".waiting, .failed:visible")).to_have_count(0)
    assert [site.at_display("get", "lobby", each) for each in ("MUT", "KLC")] == ["OFF", "ON"]


def test_cancelling_a_second_question_leaves_the_first_write(site, show):
    page = show(timeout="1m", allow_guarded=True)
    site.freeze("lobby")
    page.get_by_role("switch", name="Mute").click()
    for rate, answer in ("9600", "Go ahead"), ("38400", "Cancel"):
        page.get_by_role("combobox", name="Baud rate").select_option(rate)
        button(page, answer).click()
    expect(page.get_by_role("combobox", name="Baud rate")).to_have_value("9600")
    site.thaw("lobby")
    expect(page.locator(".waiting")).to_have_count(0)
    assert site.post("/api/displays/lobby/get", ["BRA"]).json()["values"] == {"BRA": 9600}


def test_a_hung_display_holds_up_no_other_however_often_it_is_asked(site, open_page):
    site.add("hung", timeout="1m")
    site.add("healthy")
    site.start_and_settle()
    page = open_page(site.url)
    site.freeze("hung")
    page.get_by_label("Select all").check()
    for name in ["Mute", "Turn on", "Unmute", "Turn on"] * 3:
        button(page, name).click()
    page.get_by_label("Select hung").uncheck()
    button(page, "Mute").click()
    expect(page.get_by_text("Mute: 1 done, 1 waiting for an earlier action")).to_be_visible()
    expect(row(page, "healthy")).to_contain_text("muted")


def test_a_request_that_is_held_up_on_the_way_ends_and_is_never_carried_out(site, show):
    page = show()
    held = hold_next_set(page)
    page.get_by_role("switch", name="Mute").click()
    expect(control(page, "MUT")).to_contain_text(
        "did not reach the gateway, so nothing was changed"
    )
    ticket = {"X-Ticket": held[0].request.headers["x-ticket"]}
    assert site.post("/api/displays/lobby/set", {"MUT": "ON"}, ticket).status == 410
    page.get_by_role("slider", name="Volume").fill("12")
    wait_for(
        lambda: site.at_display("get", "lobby", "VOL") == "12", "the next request", pause=page.title
    )
    assert site.at_display("get", "lobby", "MUT") == "OFF"


def test_a_key_after_one_that_was_lost_is_not_pressed(site, show):
    page = show()
    page.route("**/set", lambda route: route.abort(), times=1)
    with page.expect_event("requestfailed"):
        button(page, "Down").click()
    with page.expect_response("**/set") as answer:
        button(page, "Enter").click()
    assert answer.value.status == 409
    expect(page.get_by_text("Enter: failed")).to_be_visible()


def test_a_click_whose_place_another_user_takes_says_so(site, show):
    page = show(timeout="1m")
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.get_by_role("switch", name="Mute")).to_be_enabled()
    site.freeze("lobby")
    for tab, name in (page, "Key lock"), (page, "Mute"), (other, "Mute"):
        with tab.expect_response("**/set"):
            tab.get_by_role("switch", name=name).click()
    expect(control(page, "MUT")).to_contain_text("A newer value replaced it")


@pytest.mark.parametrize("proxy_says", [None, {"message": "Endpoint request timed out"}])
def test_a_request_whose_answer_is_lost_gets_its_result_and_is_not_done_twice(
    site, show, proxy_says
):
    page = show(timeout="1m")
    site.freeze("lobby")

    def send_twice_and_drop_the_answer(route):
        assert [route.fetch().status for _ in range(2)] == [202, 202]
        if proxy_says:
            route.fulfill(status=504, json=proxy_says)
        else:
            route.abort()

    page.route("**/set", send_twice_and_drop_the_answer)
    with page.expect_event("requestfinished" if proxy_says else "requestfailed"):
        button(page, "Volume up").click()
    site.thaw("lobby")
    expect(page.get_by_role("slider", name="Volume")).to_have_value("31")
    expect(page.locator(".waiting, .failed:visible")).to_have_count(0)
    assert site.post("/api/displays/lobby/get", ["VOL"]).json()["values"] == {"VOL": 31}


def test_a_request_that_overtakes_another_is_put_back_behind_it(site, show):
    page = show()
    held = hold_next_set(page)
    with page.expect_response(lambda response: response.status == 409):
        page.get_by_role("switch", name="Mute").click(click_count=2)
    held[0].continue_()
    expect(page.locator(".waiting")).to_have_count(0)
    assert site.at_display("get", "lobby", "MUT") == "OFF"


def test_a_request_that_a_crash_leaves_open_is_said_to_be_in_doubt(site, show):
    page = show(timeout="1m")
    site.freeze("lobby")
    with page.expect_response("**/set"):
        page.get_by_role("switch", name="Mute").click()
    site.gateway.end()
    expect(control(page, "MUT")).to_contain_text("it is not known yet whether this was done")
    site.thaw("lobby")
    site.start()
    expect(control(page, "MUT")).to_contain_text("The gateway restarted, so it is not known")


def test_a_gateway_with_too_many_streams_says_so(site, open_page):
    site.add("lobby")
    site.start()
    with contextlib.ExitStack() as streams:
        for _ in range(64):
            stream = streams.enter_context(contextlib.closing(site.connect()))
            stream.request("GET", "/api/events")
            assert streams.enter_context(stream.getresponse()).status == 200
        page = open_page(site.url)
        expect(page.locator("#loss")).to_contain_text("64 browsers and programs are following")
    expect(row(page, "lobby")).to_be_visible()
    expect(page.locator("#loss")).to_be_empty()


def test_a_browser_with_no_shared_workers_follows_by_itself(site, open_page):
    site.add("lobby")
    site.start_and_settle()
    page = open_page("about:blank")
    page.add_init_script("delete window.SharedWorker")
    page.goto(site.url + "#/displays/lobby")
    page.get_by_role("switch", name="Mute").click()
    expect(page.get_by_role("switch", name="Mute")).to_be_checked()
    site.gateway.end()
    expect(page.get_by_text("Disconnected")).to_be_visible()
    site.start()
    expect(page.get_by_role("switch", name="Mute")).to_be_enabled()


@in_both_browsers
def test_a_browsers_tabs_share_one_stream(site, open_page):
    site.add("lobby")
    site.start_and_settle()
    tabs = [open_page(site.url)]
    for _ in range(7):
        tabs.append(tabs[0].context.new_page())
        tabs[-1].goto(site.url + "#/displays/lobby")
        expect(tabs[-1].get_by_role("switch", name="Mute")).to_be_enabled()
    wait_for(lambda: site.open_connections() == 1, "one connection")
    tabs[0].close()
    tabs[-1].get_by_role("switch", name="Mute").click()
    expect(tabs[-1].get_by_role("switch", name="Mute")).to_be_checked()
