import functools
import os
from pathlib import Path

import pytest
from harness.chromium import program_of
from harness.fixtures import rig
from harness.network import separate_network
from harness.waiting import PATIENCE
from page_parts import open_sections
from playwright.sync_api import expect, sync_playwright
from served_site import Site

__all__ = ["rig"]

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture
def own_network():
    """For a test that changes addresses: any Chromium that saw it would drop its requests."""
    with separate_network():
        yield


@pytest.fixture
def site(rig):
    return Site(rig)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def launch(playwright):
    """Each browser is started once, and ends with Playwright."""

    @functools.cache
    def launch(name, *flags):
        if name == "chromium":
            return playwright.chromium.launch(executable_path=program_of("chromium"), args=flags)
        return playwright.firefox.launch(
            channel="moz-firefox", executable_path=program_of("firefox-esr")
        )

    return launch


@pytest.fixture
def browser(request, launch):
    """Chromium, unless the test is marked with `in_both_browsers`."""
    return launch(getattr(request, "param", "chromium"))


@pytest.fixture
def open_page(browser):
    """A script's error, or a breach of the Content-Security-Policy, fails the test."""
    contexts, complaints = [], []

    def note(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            complaints.append(message.text)

    def open_page(url, browser=browser, **options):
        contexts.append(browser.new_context(locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", note)
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture(scope="session")
def axe():
    """A function that gives each fault which axe-core finds on a page, however slight."""
    script = Path(os.environ["AXE"]).read_text()

    def faults_of(page):
        page.evaluate(script)
        violations = page.evaluate("axe.run().then((result) => result.violations)")
        return [(each["id"], each["nodes"][0]["html"]) for each in violations]

    return faults_of


@pytest.fixture
def show(site, open_page):
    """Add the display `lobby`, and open its page with every section."""

    def show(*options, **keys):
        site.add("lobby", *options, **keys)
        site.start_and_settle()
        page = open_page(site.url + "#/displays/lobby")
        open_sections(page)
        return page

    return show
