"""From an empty page to a site that runs, with no file: by itself, and as Home Assistant's app."""

import json
import re

import pytest
from harness.app import SUPERVISOR, start_empty_app
from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import wait_until_equal
from page_parts import button, in_both_browsers, names, row
from playwright.sync_api import expect
from site_editors import box, expect_saved, found, link, scan_for

NAMES = ["Café ${HOME}", "Lobby", "Wall left", "Wall right"]


def by_itself(site):
    return site.url, site.start_without_file


def as_the_app(site):
    """Like Home Assistant, this proxy holds back JSON to compress it."""
    port = site.nginx(f"""
        location /api/hassio_ingress/t0ken/ {{
            proxy_pass {site.url}; proxy_bind {SUPERVISOR}; proxy_http_version 1.1;
            proxy_set_header Host $http_host; proxy_set_header X-Remote-User-Name anna;
            proxy_ignore_headers X-Accel-Buffering; proxy_buffering off;
            gzip on; gzip_types application/json application/x-ndjson;
        }}""")

    def start():
        site.gateway = start_empty_app(site.rig, site.port, site.broker_port)

    return f"http://127.0.0.1:{port}/api/hassio_ingress/t0ken/", start


def expect_site(page, site, gateway_name):
    link(page, "Displays").click()
    names(page).to_have_text(NAMES)
    for name in NAMES:
        expect(row(page, name)).to_contain_text("On")
    link(page, "Schedules").click()
    schedule = page.get_by_role("region", name="The schedule opening-hours")
    expect(schedule).to_contain_text("It runs on 2 displays.")
    expect(schedule).to_contain_text("For Video wall.")
    broker = site.listen("planar/#", "homeassistant/device/#")
    broker.expect(f"planar/gateway/{gateway_name}/availability", "online")
    for each in "cafe-home", "lobby", "wall-left", "wall-right":
        broker.expect(f"planar/{each}/state/POW", "ON")
        topic = f"homeassistant/device/planar_{each}/config"
        broker.wait_for(lambda topic=topic: broker.latest.get(topic), topic)
    assert json.loads(broker.latest["planar/cafe-home/info"])["name"] == NAMES[0]


@in_both_browsers
@pytest.mark.parametrize(
    ("way", "gateway_name"), [(by_itself, "trial"), (as_the_app, "homeassistant")]
)
def test_displays_are_found_named_grouped_and_scheduled_and_outlast_a_kill(
    site, open_page, way, gateway_name
):
    lobby, cafe = site.simulate("--trace"), site.simulate(model="EP6504K")
    line = site.simulate_line(2, 47, options=["--baud", 19200, "--trace"])
    url, start = way(site)
    start()
    page = open_page(url)

    link(page, "Find displays").click()
    scan_for(page, lobby, cafe, line)
    expect(page.get_by_text("Asking those that are open")).to_be_visible()
    places = [cafe, lobby, "monitor id 2, 19200 baud", "monitor id 47, 19200 baud"]
    for place, name in zip(places, NAMES, strict=True):
        box(found(page, place), "Name").fill(name)
    expect(found(page, lobby)).to_contain_text("EP6524K, serial number")
    button(found(page, "monitor id 47"), "Identify").click()
    expect(found(page, "monitor id 47")).to_contain_text("Its INFO key was pressed")
    writes = re.findall(
        r"07 (..) 02 52 43 55", "".join(each.log() for each in site.rig.programs("simulator"))
    )
    assert set(writes) == {"2F"}
    box(page, "Area").fill("Ground floor")
    button(page, "Add 4 displays").click()
    expect_saved(page, "Added 4 displays.")

    for name in NAMES[2:]:
        row(page, name).get_by_role("checkbox").check()
    button(page, "Edit").click()
    box(page, "Add to groups").fill("Video wall")
    button(page, "Save").click()
    expect_saved(page, "Changed 2 displays.")

    link(page, "Schedules").click()
    link(page, "New schedule").click()
    box(page, "Name").fill("Opening hours")
    box(page, "Group or display").select_option(label="The group Video wall")
    # So that no time of it comes while this runs.
    button(page, "Add closed days").click()
    box(page, "From").fill("2020-01-01")
    box(page, "To, if it is longer").fill("2097-12-31")
    expect(page.locator(".coming li").first).to_contain_text("Wed 2098-01-01 07:00")
    button(page, "Save").click()
    expect_saved(page, "The schedule opening-hours is in force.")
    expect_site(page, site, gateway_name)
    who = f"{SUPERVISOR} (anna)" if way is as_the_app else "127.0.0.1"
    assert f"{who} added the display wall-left" in site.gateway.log()
    assert f"{who} changed groups of the display wall-left" in site.gateway.log()

    saved = site.saved()
    site.gateway.end()
    expect(page.get_by_text("Disconnected")).to_be_visible()
    start()
    page.reload()
    expect_site(page, site, gateway_name)
    assert site.saved() == saved
    publisher = site.listen("planar/+/result")
    assert publisher.ask("wall-right/set/VOL", "33")["ok"]
    assert publisher.ask("wall-left/get/VOL")["values"] != {"VOL": 33}

    def reported():
        report = output_of(PLANAR2MQTT, "report", "--state-dir", site.site_file.parent, "--json")
        return sorted(each["name"] for each in json.loads(report))

    wait_until_equal(reported, NAMES, "the report")
