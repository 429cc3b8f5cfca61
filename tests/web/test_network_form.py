"""A display's network settings, which are checked, shown and then sent as one."""

import pytest
from page_parts import button, control, expect_at_display, in_both_browsers, record_sets
from playwright.sync_api import expect

SETTINGS = {
    "IP address": "192.0.2.77",
    "Netmask": "255.255.255.0",
    "Network gateway": "192.0.2.1",
    "DNS server": "192.0.2.53",
}


def fill_in(page, changes=()):
    for name, text in (SETTINGS | dict(changes)).items():
        page.get_by_role("textbox", name=name).fill(text)
    button(page, "Check and save…").click()


@in_both_browsers
def test_what_is_typed_is_shown_and_then_saved(site, show):
    page = show(allow_guarded=True)
    before = site.at_display("get", "lobby", "IP")
    fill_in(page)
    expect(page.get_by_role("alertdialog")).to_contain_text(f"{before} → 192.0.2.77")
    button(page, "Cancel").click()
    expect(control(page, "IP")).to_contain_text("Not sent")
    assert site.at_display("get", "lobby", "IP") == before

    button(page, "Check and save…").click()
    button(page, "Save").click()
    expect(page.get_by_role("form")).to_contain_text("Save the network settings: done")
    expect(page.get_by_text("Not sent")).to_have_count(0)
    expect_at_display(site, "IP", "192.0.2.77")


def test_the_addresses_are_saved_before_dhcp_goes_off(site, show):
    page = show(allow_guarded=True)
    sent = record_sets(page)
    dhcp = page.get_by_role("switch", name="DHCP")
    dhcp.click()
    expect(page.get_by_role("textbox", name="IP address")).to_be_disabled()
    button(page, "Check and save…").click()
    button(page, "Save").click()
    expect(page.get_by_role("form")).to_contain_text("done")
    dhcp.click()
    fill_in(page)
    button(page, "Save").click()
    expect_at_display(site, "DIP", "OFF")
    assert [list(each) for each in sent] == [
        ["DIP"],
        ["IP", "NETMASK", "GATEWAY", "DNS", "SNS", "DIP"],
    ]


def test_a_mistake_is_named_and_nothing_is_sent(site, show):
    # This machine's network has nothing but loopback, so nothing is sent to that address.
    site.settings["displays"].append({"id": "cafe", "name": "Café", "address": "192.0.2.9"})
    page = show(allow_guarded=True)
    sent = record_sets(page)
    for name, text, complaint in [
        ("IP address", "192.0.2.021", "IP address must be like"),
        ("DNS server", "", "DNS server must be like"),
        ("IP address", "127.0.0.1", "have the address 127.0.0.1"),
        ("IP address", "192.0.2.255", "the whole network"),
        ("IP address", "192.0.2.9", "is the address of Café"),
        ("Netmask", "255.0.255.0", "Netmask must be like"),
        ("Network gateway", "198.51.100.1", "in the network of 192.0.2.77"),
    ]:
        fill_in(page, {name: text})
        expect(page.get_by_role("form")).to_contain_text(complaint)
        expect(page.get_by_role("textbox", name=name)).to_be_focused()
    assert sent == []


@pytest.mark.parametrize("refused", ["MK4", "IP4"])
def test_a_failure_saves_nothing_and_keeps_what_was_typed(site, show, refused):
    page = show("--trace", "--fault", f"refuse={refused}", allow_guarded=True)
    fill_in(page, {"Netmask": "255.255.255.128"})
    button(page, "Save").click()
    expect(page.get_by_role("form")).to_contain_text("byte 4: asked for")
    expect(page.get_by_role("textbox", name="IP address")).to_have_value("192.0.2.77")
    expect(control(page, "IP")).to_contain_text("Not sent")
    trace = site.simulators["lobby"][0].log()
    assert refused in trace
    assert "SNS" not in trace
