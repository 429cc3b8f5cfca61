import os
from pathlib import Path

import pytest
from harness.chromium import chromium
from harness.fixtures import rig
from harness.network import separate_network
from harness.waiting import PATIENCE
from playwright.sync_api import expect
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
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_page(browser):
    """A script's error, or a breach of the Content-Security-Policy, fails the test."""
    contexts, complaints = [], []

    def note(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            complaints.append(message.text)

    def open_page(url, **options):
        contexts.append(browser.new_context(locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", complaints.append)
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
