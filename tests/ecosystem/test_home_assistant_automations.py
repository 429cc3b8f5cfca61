"""Scenes, scripts, steps and failures, as users' automations meet them."""

from datetime import UTC, datetime, timedelta

import pytest
from harness.waiting import wait_for, wait_until_equal
from support.entities import wait_for_entities
from support.manual import yaml_example

POWER, INPUT = "switch.planar_lobby_power", "select.planar_lobby_input"
VOLUME, STATUS = "number.planar_lobby_volume", "sensor.planar_lobby_status"
FAILURE = "event.planar_lobby_failure"


@pytest.fixture
def more_configuration():
    automation = yaml_example("home-assistant.md", "automation")
    integrations = (
        "scene:",
        "persistent_notification:",
        "recorder: {commit_interval: 0}",
        "logbook:",
    )
    return "\n".join([*integrations, automation])


@pytest.fixture
def serve(home_assistant, gateway, simulate):
    def serve(*options):
        display = simulate("lobby", "EP6524K", "--warm-up", "500ms", *options)
        gateway.configure(display.configuration(timeout="300ms"))
        gateway.start()
        wait_for_entities(home_assistant, display)
        for entity, state in (STATUS, "on"), (POWER, "on"), (INPUT, "HDMI1"), (VOLUME, "30"):
            home_assistant.wait_for_state(entity, state)
        return display

    return serve


def wait_for_values(display, **expected):
    wait_until_equal(lambda: {code: display.value(code) for code in expected}, expected, "values")


def apply_scene(home_assistant, entities):
    data = {"entities": entities}
    home_assistant.ask("call_service", "guest", domain="scene", service="apply", service_data=data)


def failures(home_assistant):
    states = [state for entity_id, state in home_assistant.history() if entity_id == FAILURE]
    return sorted(set(states) - {"unknown", "unavailable"})


def notifications(home_assistant):
    return [each["message"] for each in home_assistant.ask("persistent_notification/get")]


def test_a_scene_with_power_last_works_from_standby(home_assistant, serve):
    display = serve()
    home_assistant.act("switch.turn_off", POWER)
    home_assistant.wait_for_state(STATUS, "standby")

    apply_scene(home_assistant, {INPUT: "HDMI2", VOLUME: "12", POWER: "on"})

    wait_for_values(display, POW="ON", MIN="HDMI2", VOL="12")
    home_assistant.wait_for_state(VOLUME, "12")
    assert failures(home_assistant) == []


def test_a_sleeping_display_takes_scripts_and_scenes(home_assistant, gateway, serve):
    display = serve("--fault", "silent-standby")

    def put_to_sleep():
        home_assistant.wait_for_state(STATUS, "on")
        home_assistant.act("switch.turn_off", POWER)
        home_assistant.wait_for_state(STATUS, "asleep")

    put_to_sleep()
    steps = [
        {"action": "switch.turn_on", "entity_id": POWER},
        {"action": "select.select_option", "entity_id": INPUT, "data": {"option": "HDMI3"}},
        {"action": "number.set_value", "entity_id": VOLUME, "data": {"value": 13}},
    ]
    home_assistant.ask("execute_script", sequence=steps)
    wait_for_values(display, POW="ON", MIN="HDMI3", VOL="13")

    put_to_sleep()
    gateway.kill()
    home_assistant.wait_for_state(STATUS, "unavailable")
    gateway.start()
    home_assistant.wait_for_state(VOLUME, "13")
    apply_scene(home_assistant, {INPUT: "HDMI2", VOLUME: "12", POWER: "on"})
    wait_for_values(display, POW="ON", MIN="HDMI2", VOL="12")
    assert failures(home_assistant) == []

    put_to_sleep()
    home_assistant.act("number.set_value", VOLUME, value=14)
    wait_for(lambda: failures(home_assistant), "the lone set's failure")
    assert home_assistant.attributes(FAILURE)["event_type"] == "offline"
    assert display.writes("POW") == [0, 1, 0, 1, 0]
    assert (STATUS, "offline") not in home_assistant.history()


def test_failures_show_and_start_an_automation(home_assistant, broker, gateway, serve):
    display = serve("--fault", "refuse=MIN", "--baud", "9600")
    home_assistant.wait_for_state(INPUT, "HDMI1")
    broker.publish_all([("planar/lobby/set/VOL", str(volume)) for volume in range(41)])
    home_assistant.wait_for_state(VOLUME, "40")
    assert any("superseded" in result for result in broker.published("planar/lobby/result"))

    home_assistant.act("select.select_option", INPUT, option="OPS")

    [message] = wait_for(lambda: notifications(home_assistant), "the manual's automation")
    assert message == "MIN: asked for OPS, and the display kept HDMI1"
    assert home_assistant.attributes(FAILURE)["event_type"] == "refused"
    [moment] = failures(home_assistant)
    since = (datetime.now(UTC) - timedelta(hours=1)).isoformat()

    def logbook():
        entries = home_assistant.ask("logbook/get_events", start_time=since, entity_ids=[FAILURE])
        return [entry["state"] for entry in entries]

    wait_for(lambda: moment in logbook(), "the logbook's entry")

    broker.publish("planar/lobby/set", '{"{{ 1 }}": 1, "VOL": "loud"}')
    wait_until_equal(lambda: len(notifications(home_assistant)), 2, "the second failure")
    attributes = home_assistant.attributes(FAILURE)
    assert (attributes["event_type"], attributes["command"]) == ("unknown_command", "{{ 1 }}")

    # Neither the gateway's return nor the display's loss is a new failure.
    gateway.stop()
    home_assistant.wait_for_state(FAILURE, "unavailable")
    display.kill()
    gateway.start()
    home_assistant.wait_for_state(STATUS, "offline")
    home_assistant.wait_for_state(VOLUME, "unavailable")
    home_assistant.wait_for_state(FAILURE, failures(home_assistant)[-1])
    assert (len(failures(home_assistant)), len(notifications(home_assistant))) == (2, 2)
