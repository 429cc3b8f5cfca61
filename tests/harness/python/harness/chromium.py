"""The system's Chromium, worked through Playwright."""

import contextlib
import shutil

from playwright.sync_api import sync_playwright


def program_of(name):
    program = shutil.which(name)
    assert program, f"{name} is missing"
    return program


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program_of("chromium"))
        yield browser
        browser.close()
