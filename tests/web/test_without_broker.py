"""The page is a front end of its own: with no broker, and with one that is far behind or gone."""

import json
import subprocess

from harness.client import Client
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT
from harness.waiting import wait_for
from harness.web import fetch
from playwright.sync_api import expect


def test_the_page_works_and_says_nothing_of_a_broker(site, open_page):
    health = unused_port()
    del site.settings["mqtt"]
    site.settings["http"] = {"listen": f"{HOST}:{health}"}
    site.add("lobby", name="Lobby")
    site.start_and_settle()
    assert site.post("/api/displays/lobby/set", {"VOL": 7}).json()["ok"]
    assert fetch(health, "/healthz") == (200, "ok\n")
    assert "broker" not in fetch(health, "/metrics")[1]

    page = open_page(site.url)
    expect(page.get_by_role("link", name="Lobby")).to_be_visible()
    assert "broker" not in page.inner_text("body").lower()

    site.settings["mqtt"] = {"url": f"mqtt://{HOST}:{site.broker_port}"}
    assert not site.reload()
    assert "adding or removing `mqtt` needs a restart" in site.gateway.log()
    site.gateway.terminate()
    assert site.gateway.wait() == 0


def test_two_flags_are_enough(site):
    site.add("lobby")
    display = f"lobby={site.simulators['lobby'][1]}"
    command = PLANAR2MQTT, "run", "--web", f"{HOST}:{site.port}", "--display", display
    site.rig.start("gateway", *command).wait_for_port(site.port)
    assert site.post("/api/displays/lobby/set", {"VOL": 7}).json()["ok"]
    assert site.get("/api/gateway").json()["broker"] is None


def test_subcommands_that_need_a_broker_say_so(rig):
    file = rig.write("site.yaml", "web: {listen: 127.0.0.1:8080}")
    for subcommand in "doctor", "status", "homeassistant":
        command = PLANAR2MQTT, subcommand, "--config", file
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 2
        assert "this needs a broker" in done.stderr


def test_results_that_wait_for_a_dead_broker_hold_up_no_request_of_the_page(site):
    site.add("lobby")
    site.start_and_settle()
    user = Client(site.rig, site.broker_port, "planar/lobby/availability")
    user.expect("planar/lobby/availability", "online")
    display, _ = site.simulators["lobby"]
    display.suspend()
    # Each result repeats its request's id, so these leave megabytes with nowhere to go.
    for _ in range(80):
        user.publish("planar/lobby/set", json.dumps({"VOL": 1, "request_id": "x" * 60_000}))
    user.catch_up()
    site.broker.kill()
    display.resume()
    wait_for(lambda: not site.get("/api/gateway").json()["broker"]["connected"], "the loss")
    wait_for(lambda: site.post("/api/displays/lobby/get", []).json()["ok"], "a get of everything")
