"""Finding the page's parts, and watching what it does."""

import pytest
from harness.waiting import wait_until_equal
from playwright.sync_api import expect

in_both_browsers = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)


def names(page):
    return expect(page.locator("tbody a"))


def row(page, name):
    return page.get_by_role("row").filter(has=page.get_by_role("link", name=name, exact=True))


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def control(page, command):
    return page.locator(f"[data-command={command}]")


def failures(page):
    return page.locator("section", has_text="Recent failures").get_by_role("listitem")


def open_sections(page):
    expect(page.get_by_role("heading", name="Settings")).to_be_visible()
    for section in page.locator("summary").all():
        section.click()


def record_sets(page):
    sent = []
    page.on("request", lambda each: each.url.endswith("/set") and sent.append(each.post_data_json))
    return sent


def expect_at_display(site, command, value, display="lobby"):
    wait_until_equal(lambda: site.at_display("get", display, command), value, command)


def tab_to(page, target, key, most_tabs=40):
    for _ in range(most_tabs):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element === document.activeElement"):
            return page.keyboard.press(key)
    raise AssertionError(f"Tab does not reach {target}")
