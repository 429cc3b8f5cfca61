"""Displays that are added on the page of the app, which has no option but the broker."""

import contextlib
import http.client
import json

from harness.app import SUPERVISOR, start_empty_app
from harness.ports import HOST, unused_port
from harness.programs import output_of
from harness.waiting import PATIENCE, wait_for, wait_until_equal


def through_ingress(port, method, route, body=None):
    with contextlib.closing(
        http.client.HTTPConnection(HOST, port, PATIENCE, (SUPERVISOR, 0))
    ) as connection:
        connection.request(
            method, f"/api/{route}", body and json.dumps(body), {"Content-Type": "application/json"}
        )
        response = connection.getresponse()
        text = response.read().decode()
        assert response.status == 200, text
        return text


def test_they_appear_outlast_a_kill_and_leave(rig, home_assistant, broker, simulate):
    output_of("ip", "address", "replace", f"{SUPERVISOR}/32", "dev", "lo")
    displays = [simulate("lobby", "EP6524K"), simulate("boardroom", "EP6504K")]
    port = unused_port()
    app = start_empty_app(rig, port, broker.port)
    targets = [each.configuration()["address"] for each in displays]
    found = json.loads(through_ingress(port, "POST", "scan", {"targets": targets}))["displays"]
    entries = {
        f"displays/{display.id}": {
            "address": row["address"],
            "name": display.id.title(),
            "groups": ["floor"],
        }
        for display, row in zip(displays, found, strict=True)
    }
    entries["groups/floor"] = {"name": "Ground floor"}
    entries["scenes/quiet"] = {"volume": 7}
    entries["schedules/hours"] = {
        "for": "floor",
        "times": [{"date": "2098-01-01", "at": "07:00", "scene": "quiet"}],
    }
    through_ingress(
        port,
        "POST",
        "site",
        {"edits": [{"entry": entry, "keys": keys} for entry, keys in entries.items()]},
    )

    def expect_site():
        for each in "lobby", "boardroom", "floor":
            home_assistant.wait_for_state(f"switch.planar_{each}_power", "on")
        home_assistant.wait_for_state("switch.planar_floor_schedule", "on")
        assert [each["name"] for each in home_assistant.devices("lobby")] == ["Lobby"]

    expect_site()
    app.end()
    home_assistant.wait_for_state("switch.planar_lobby_power", "unavailable")
    start_empty_app(rig, port, broker.port)
    expect_site()
    home_assistant.install_printed_yaml(through_ingress(port, "GET", "homeassistant"))
    home_assistant.wait_for_state("media_player.planar_floor", "on")
    home_assistant.act("scene.turn_on", "scene.planar_floor_quiet")
    wait_until_equal(lambda: [each.value("VOL") for each in displays], ["7", "7"], "the scene")

    if home_assistant.version == (2025, 4, 4):
        # The manual lists it among this version's faults.
        home_assistant.foreseen_complaints = [
            "No device components to cleanup for planar_boardroom"
        ]
    through_ingress(port, "DELETE", "site/displays/boardroom")
    wait_for(lambda: home_assistant.devices("boardroom") == [], "the device to leave")
