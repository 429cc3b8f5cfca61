"""What users have made of their entities outlasts an upgrade, and a change of `entities`."""

import json

import pytest
from harness.programs import ROOT
from harness.waiting import wait_for, wait_until_equal
from support.entities import ADDED, expected_entities, wait_for_entities

RELEASED = ROOT / "tests/compatibility/380d541/left-on-broker.json"
KEPT = ("id", "entity_id", "device_id", "name", "icon", "disabled_by")


def registry(home_assistant, keys):
    entities = home_assistant.entities("lobby")
    return {key: [entities[key][field] for field in KEPT] for key in keys}


def customise(home_assistant):
    home_assistant.customise("select.planar_lobby_input", new_entity_id="select.my_source")
    home_assistant.customise("number.planar_lobby_volume", name="Loudness", icon="mdi:bullhorn")
    home_assistant.enable([home_assistant.entities("lobby")["con"]])


def test_an_upgrade_from_the_released_documents_loses_nothing(
    home_assistant, broker, gateway, simulate
):
    left = json.loads(RELEASED.read_text())
    broker.publish_all([each for each in left.items() if "lobby" in each[0]], retain=True)
    display = simulate("lobby", "EP6524K", "--standby", "--fault", "silent-standby")
    released = set(expected_entities(home_assistant, display))
    wait_until_equal(lambda: set(home_assistant.entities("lobby")), released, "the old entities")
    customise(home_assistant)
    before = registry(home_assistant, released)

    gateway.configure(display.configuration(timeout="300ms"))
    gateway.start()

    home_assistant.wait_for_state("sensor.planar_lobby_status", "asleep")
    home_assistant.wait_for_state("select.my_source", left["planar/lobby/state/MIN"])
    home_assistant.wait_for_state("number.planar_lobby_contrast", left["planar/lobby/state/CON"])
    home_assistant.act("select.select_option", "select.my_source", option="HDMI3")
    home_assistant.act("switch.turn_on", "switch.planar_lobby_power")
    home_assistant.wait_for_state("select.my_source", "HDMI3")
    wait_for_entities(home_assistant, display)
    assert registry(home_assistant, released) == before


def test_entities_are_cut_to_fit_fewer_states(home_assistant, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration(states=["contrast", "sharpness"]))
    gateway.start()
    home_assistant.wait_for_state("number.planar_lobby_sharpness", display.value("SHA"))

    gateway.configure(display.configuration(states=["contrast"]))
    gateway.reload()

    def entities():
        return {each["entity_id"] for each in home_assistant.ask("config/entity_registry/list")}

    wait_for(lambda: "number.planar_lobby_sharpness" not in entities(), "the removal")
    assert len([each for each in entities() if "planar_lobby" in each]) <= 25
    home_assistant.wait_for_state("number.planar_lobby_contrast", display.value("CON"))


def test_changing_entities_either_way_keeps_what_remains(home_assistant, broker, gateway, simulate):
    display = simulate("lobby", "EP6524K")

    def choose(entities):
        gateway.configure(display.configuration(), homeassistant={"entities": entities})

    choose("all")
    gateway.start()
    entities = wait_for_entities(home_assistant, display)
    everyday = {key for key, entity in entities.items() if not entity["disabled_by"]}
    assert everyday > ADDED
    assert len(everyday) <= 25
    customise(home_assistant)
    home_assistant.enable([entities["sha"]])
    home_assistant.wait_for_state("number.planar_lobby_sharpness", display.value("SHA"))
    remaining = everyday | {"con"}
    before = registry(home_assistant, remaining)

    choose(["contrast"])
    gateway.reload()

    expected = remaining
    if home_assistant.version == (2025, 4, 4):
        # The manual's quirk: this version never removes an entity that is disabled.
        expected = set(entities) - {"sha"}
    wait_until_equal(lambda: set(home_assistant.entities("lobby")), expected, "the entities")
    wait_until_equal(lambda: len(broker.retained("homeassistant/#")), 2, "the documents")
    home_assistant.act("number.set_value", "number.planar_lobby_contrast", value=11)
    wait_for(lambda: display.value("CON") == "11", "the contrast")
    assert registry(home_assistant, remaining) == before

    choose("all")
    gateway.reload()

    wait_for_entities(home_assistant, display)
    home_assistant.wait_for_state("number.planar_lobby_contrast", "11")
    assert registry(home_assistant, remaining) == before


# This is the manual's remedy for a quirk that only this version has.
@pytest.mark.parametrize("home_assistant", ["oldest"], indirect=True)
def test_a_deleted_device_comes_back_without_what_was_left_out(home_assistant, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration())
    gateway.start()
    entities = wait_for_entities(home_assistant, display)
    everyday = {key for key, entity in entities.items() if not entity["disabled_by"]}
    gateway.stop()
    home_assistant.foreseen_complaints = ["No device components to cleanup for planar_lobby"]

    [device] = home_assistant.devices("lobby")
    home_assistant.ask(
        "config/device_registry/remove_config_entry",
        device_id=device["id"],
        config_entry_id=device["config_entries"][0],
    )
    wait_until_equal(lambda: home_assistant.devices("lobby"), [], "the device to go")
    gateway.configure(display.configuration(), homeassistant={"entities": "everyday"})
    gateway.start()

    home_assistant.wait_for_state("switch.planar_lobby_power", "on")
    wait_until_equal(lambda: set(home_assistant.entities("lobby")), everyday, "the entities")
