"""The flows of deploy/node-red, deployed as they are shipped."""

import json

import pytest
from harness.waiting import wait_for, wait_until_equal
from support.gateway import Gateway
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


def test_room_scene_reports_every_member_of_a_group(node_red, broker, gateway, create, simulate):
    members = [simulate("good", "EP6524K"), simulate("bad", "EP6504K", "--fault", "refuse=MIN")]
    gateway.configure(*(each.configuration(groups=["boardroom"]) for each in members))
    gateway.start()
    annex = create(Gateway, "annex", broker)
    annex.configure(simulate("far", "EP6504K").configuration(groups=["boardroom"]))
    annex.start()
    for name in ("good", "bad", "far"):
        wait_for(lambda name=name: "on" in broker.published(f"planar/{name}/status"), name)
    wait_for(lambda: broker.published("planar/gateway/annex/info"), "the annex's info")
    annex.kill()
    node_red.deploy("room-scene.json")

    node_red.press("Presentation", delay=10_000)

    failures = [
        "bad failed. refused: asked for HDMI2, and the display kept HDMI1",
        "No result from far. Is its gateway running?",
    ]
    wait_until_equal(lambda: node_red.shown_by("Scene failed"), failures, "the failures")
    assert node_red.shown_by("Scene is set") == ["good is ready"]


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


def test_weekday_schedule_says_so_when_the_gateway_is_down(node_red):
    node_red.deploy("weekday-schedule.json")

    node_red.press("Weekdays 18:00", delay=100)

    [failure] = wait_for(lambda: node_red.shown_by("Schedule failed"), "the failure")
    assert failure.startswith("No result for planar/lobby/set. Is the gateway running")


def test_override_applies_a_scene_overrides_and_pauses(node_red, broker, gateway, simulate):
    signs = [simulate("lobby", "EP6524K"), simulate("cafe", "EP6504K")]
    times = [{"date": "2098-01-01", "at": "07:00", "scene": "day"}]
    scenes = {"day": {"input": ["DP1", "DP"]}, "all-hands": {"input": "HDMI2"}}
    displays = [each.configuration(groups=["signage"]) for each in signs]
    schedules = {"hours": {"for": "signage", "times": times}}
    gateway.configure(*displays, scenes=scenes, schedules=schedules, state_dir="state")
    gateway.start()
    wait_for(lambda: broker.published("planar/cafe/state/SCHEDULE"), "the gateway")
    node_red.deploy("override.json")

    def press(name, state, inputs):
        before = len(node_red.shown_by("State"))
        node_red.press(name)
        wait_until_equal(lambda: [each.value("MIN") for each in signs], inputs, "the inputs")
        if state:
            wait_for(lambda: f"cafe: {state}" in node_red.shown_by("State")[before:], state)

    press("Scene day", None, ["DP1", "DP"])
    press("All-hands for 2 h", "override all-hands", ["HDMI2", "HDMI2"])
    press("Pause the schedule", "schedule OFF", ["HDMI2", "HDMI2"])
    press("Release", "override INACTIVE", ["DP1", "DP"])
    press("Resume the schedule", "schedule ON", ["DP1", "DP"])
    assert node_red.shown_by("Override failed") == []
    broker.publish("planar/lobby/set/OVERRIDE", "party")
    [failure] = wait_for(lambda: node_red.shown_by("Override failed"), "the failure")
    assert failure.startswith('lobby failed. invalid_value: "party" is not a scene')


def test_offline_alert_follows_display_and_gateway(node_red, broker, gateway, simulate):
    lobby = simulate("lobby", "EP6524K")
    sleeper = simulate("sleeper", "EP6524K", "--fault", "silent-standby")
    gateway.configure(
        lobby.configuration(groups=["hall"]),
        sleeper.configuration(timeout="300ms"),
        groups={"hall": None},
    )
    gateway.start()
    wait_for(lambda: "on" in broker.published("planar/sleeper/status"), "the sleeper")
    broker.publish("planar/sleeper/set/POW", "OFF")
    wait_for(lambda: "asleep" in broker.published("planar/sleeper/status"), "its sleep")
    # The sleeper is silent from the start, and the group goes offline with the lobby. Neither
    # may add an alert.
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
