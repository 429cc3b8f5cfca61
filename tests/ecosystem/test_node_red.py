"""The flows of deploy/node-red, deployed as they are shipped."""

import json

import pytest
from harness.waiting import wait_for, wait_until_equal
from support.node_red import NodeRed


@pytest.fixture
def node_red(create, broker):
    node_red = create(NodeRed, "node-red", broker)
    node_red.start()
    yield node_red
    assert node_red.complaints() == []


def serve(gateway, broker, display):
    gateway.configure(display.configuration())
    gateway.start()
    wait_for(lambda: "online" in broker.published(f"planar/{display.id}/availability"), "online")


def test_room_scene_reports_its_own_result(node_red, broker, gateway, simulate):
    boardroom = simulate("boardroom", "EP6524K", "--standby", "--warm-up", "1s")
    serve(gateway, broker, boardroom)
    node_red.deploy("room-scene.json")

    broker.publish("planar/boardroom/set", json.dumps({"VOL": 999, "request_id": "a stranger's"}))
    node_red.press("Presentation")
    wait_until_equal(lambda: node_red.shown_by("Scene is set"), ["boardroom is ready"], "success")
    scene = {"POW": "ON", "MIN": "HDMI2", "VOL": "30", "MUT": "OFF"}
    assert {command: boardroom.value(command) for command in scene} == scene
    assert node_red.shown_by("Scene failed") == []

    node_red.press("Room off")
    wait_for(lambda: len(node_red.shown_by("Scene is set")) == 2, "the second success")
    assert boardroom.value("POW") == "OFF"

    boardroom.kill()
    wait_for(lambda: broker.published("planar/boardroom/availability")[-1] == "offline", "offline")
    node_red.press("Presentation")
    [failure] = wait_for(lambda: node_red.shown_by("Scene failed"), "the failure")
    assert failure.startswith("boardroom failed. offline: ")


def test_room_scene_gives_up_without_a_gateway(node_red):
    node_red.deploy("room-scene.json")

    node_red.press("Presentation", delay=100)

    [failure] = wait_for(lambda: node_red.shown_by("Scene failed"), "the failure")
    assert failure.startswith("No result for planar/boardroom/set.")


def test_weekday_schedule_fires_by_the_clock(node_red, broker, gateway, simulate):
    lobby = simulate("lobby", "EP6504K")
    lobby.change("MIN", "DP")
    lobby.change("POW", "OFF")
    serve(gateway, broker, lobby)

    node_red.deploy("weekday-schedule.json", clock="Mon 4 Jan 2027 07:59:55")
    [result] = wait_for(lambda: broker.published("planar/lobby/result"), "Monday morning")
    assert json.loads(result)["ok"]
    assert (lobby.value("POW"), lobby.value("MIN")) == ("ON", "HDMI1")

    node_red.deploy("weekday-schedule.json", clock="Fri 8 Jan 2027 17:59:55")
    wait_until_equal(lambda: lobby.value("POW"), "OFF", "Friday evening")
    assert node_red.shown_by("Schedule failed") == []

    lobby.kill()
    node_red.press("Weekdays 08:00")
    [failure] = wait_for(lambda: node_red.shown_by("Schedule failed"), "the failure")
    assert failure.startswith("lobby failed.")


def test_offline_alert_follows_display_and_gateway(node_red, broker, gateway, simulate):
    lobby = simulate("lobby", "EP6524K")
    serve(gateway, broker, lobby)
    node_red.deploy("offline-alert.json")
    alerts = []

    for event, alert in [
        (lobby.kill, "lobby is offline"),
        (lobby.start, "lobby is back online"),
        (gateway.kill, "gateway main is offline"),
        (gateway.start, "gateway main is back online"),
    ]:
        event()
        alerts.append(alert)
        wait_until_equal(lambda: node_red.shown_by("Alert"), alerts, "the alerts")
