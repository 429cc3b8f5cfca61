"""Working the editors as a person would."""

from page_parts import button
from playwright.sync_api import expect


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def box(part, label):
    return part.get_by_label(label, exact=True)


def found(page, text):
    return page.locator(".items > li", has_text=text)


def mistake_at(part, label):
    return part.locator(".field", has=part.get_by_label(label, exact=True)).locator(".mistake")


def expect_saved(page, text):
    expect(page.locator("#notices")).to_contain_text(f"Saved. {text}")


def scan_for(page, *targets):
    page.get_by_label("ook at").fill(", ".join(targets))
    button(page, "Scan").click()
