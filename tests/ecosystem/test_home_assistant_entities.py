"""Every entity of both families, in both directions."""

from datetime import datetime

import pytest
from harness.waiting import wait_for, wait_until_equal
from support.display import bytes_by_value
from support.entities import PICKERS, expected_entities, state_for, wait_for_entities

both_families = pytest.mark.parametrize("model", ["EP6504K", "EP6524K"])

COMPOSITE_VALUES = {
    "clock": ["2028-02-29T14:05"],
    "time": ["07:30", "21:08"],
    "day_timer": ["ON", "OFF"],
    "ipv4": ["192.0.2.8", "192.0.2.13"],
    "delay": ["2.35"],
}


def is_guarded(display, command):
    parts = [display.commands[part] for part in command.get("parts", [])]
    return any(each.get("guarded") for each in [command, *parts])


def new_value(display, command):
    """Return a value that the setting doesn't have, and that leaves the date a possible one."""
    values = COMPOSITE_VALUES.get(command["kind"]) or list(bytes_by_value(command))
    present = display.value(command["code"])
    if command["kind"] == "days":
        # A write adds days to those that are there, so name them all.
        return "127"
    if command["section"] != "clock":
        values = reversed(values)
    return next(value for value in values if value != present)


def set_entity(home_assistant, entity_id, value):
    match platform := entity_id.split(".")[0]:
        case "switch":
            home_assistant.act(f"switch.turn_{value.lower()}", entity_id)
        case "select":
            home_assistant.act("select.select_option", entity_id, option=value)
        case "number" | "text":
            home_assistant.act(f"{platform}.set_value", entity_id, value=value)
        case _:
            home_assistant.act(f"{platform}.set_value", entity_id, **{platform: value})


def press(home_assistant, display, entity_id, command, label):
    code = command["code"]
    expected = [*display.writes(code), command["values"][label] if label else 0]
    home_assistant.act("button.press", entity_id)
    wait_until_equal(lambda: display.writes(code), expected, entity_id)


def work(home_assistant, display, entity_id, command, label):
    wait_for(lambda: home_assistant.state(entity_id) != "unavailable", entity_id)
    if label == "NOW":
        display.change("RTY", "5")
        home_assistant.act("button.press", entity_id)
        wait_for(lambda: abs(minutes_ahead(display)) < 2, "the clock to be right")
    elif command["kind"] in ("key", "action"):
        press(home_assistant, display, entity_id, command, label)
    else:
        value = new_value(display, command)
        set_entity(home_assistant, entity_id, value)
        wait_until_equal(lambda: display.value(command["code"]), value, f"{entity_id} to be sent")
        home_assistant.wait_for_state(entity_id, state_for(entity_id, value))


def minutes_ahead(display):
    return (datetime.fromisoformat(display.value("CLOCK")) - datetime.now()).total_seconds() / 60


def mismatches(home_assistant, display, settings):
    states = home_assistant.states()
    found = {}
    for entity_id, command in settings.items():
        state = states.get(entity_id, "missing")
        if command["kind"] == "clock_drift":
            if not state.lstrip("-").isdigit() or abs(int(state) - minutes_ahead(display)) > 2:
                found[entity_id] = state
        elif state != state_for(entity_id, value := display.value(command["code"])):
            found[entity_id] = f"{state}, and the display has {value}"
    return found


def enable_everything(home_assistant, display, allow_guarded=False):
    """Return (entity id, command, label of a button) for each entity."""
    registry = wait_for_entities(home_assistant, display, allow_guarded)
    home_assistant.enable(registry.values())
    home_assistant.wait_for_state(registry["pow"]["entity_id"], "on")
    expected = expected_entities(home_assistant, display, allow_guarded)
    return [(registry[key]["entity_id"], *what) for key, what in expected.items()]


@both_families
def test_every_entity_works_both_ways(home_assistant, gateway, simulate, model):
    display = simulate("lobby", model)
    gateway.configure(display.configuration(full_poll="2s"))
    gateway.start()
    entities = enable_everything(home_assistant, display)
    settings = {
        entity_id: command for entity_id, command, _ in entities if "button." not in entity_id
    }
    wait_until_equal(lambda: mismatches(home_assistant, display, settings), {}, "first states")

    for entity_id, command, label in entities:
        is_read_only = command["section"] == "identity" or command["kind"] == "clock_drift"
        assert ("sensor." in entity_id) == (is_read_only or is_guarded(display, command))
        if "sensor." not in entity_id and command["code"] != "POW":
            work(home_assistant, display, entity_id, command, label)

    for code, command in display.commands.items():
        is_plain = command["kind"] in ("switch", "number", "choice", "pair", "days")
        if is_plain and command["section"] != "identity" and code not in ("POW", "NWE", "WFS"):
            display.change(code, new_value(display, command))
    display.change("WFS", "Wake on All")
    wait_until_equal(lambda: mismatches(home_assistant, display, settings), {}, "changed states")

    for _ in ("off", "on"):
        work(home_assistant, display, "switch.planar_lobby_power", display.commands["POW"], "")


@both_families
def test_guarded_entities_work_where_allowed(home_assistant, gateway, simulate, model):
    display = simulate("lobby", model)
    gateway.configure(display.configuration(allow_guarded=True))
    gateway.start()
    entities = enable_everything(home_assistant, display, allow_guarded=True)
    guarded = [entity for entity in entities if is_guarded(display, entity[1])]
    assert {"ALL", "BRA", "IP"} <= {command["code"] for _, command, _ in guarded}

    # Loading the network's defaults keeps the display busy for 15 s.
    for entity in sorted(guarded, key=lambda entity: entity[1].get("takes_seconds", 0)):
        work(home_assistant, display, *entity)


def test_a_new_device_is_tidy(home_assistant, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration(name="Lobby", area="Front desk"))
    gateway.start()
    entities = wait_for_entities(home_assistant, display)

    expected = {
        "name": "Lobby",
        "manufacturer": "Planar",
        "model": "EP6524K",
        "serial_number": display.value("SER"),
        "sw_version": display.value("GVE"),
        "connections": [["mac", display.value("MAC")]],
        "area_id": "front_desk",
    }
    wait_until_equal(
        lambda: [{key: each[key] for key in expected} for each in home_assistant.devices("lobby")],
        [expected],
        "the device",
    )
    enabled = [key for key, entity in entities.items() if not entity["disabled_by"]]
    assert {"pow", "min", "vol", "mut", "bri", "blc", "scm"} <= set(enabled)
    assert len(enabled) == 18
    assert ("mon_on" in entities) == (home_assistant.version >= PICKERS)
    home_assistant.wait_for_state("number.planar_lobby_volume", display.value("VOL"))
    volume = home_assistant.attributes("number.planar_lobby_volume")
    assert (volume["friendly_name"], volume["unit_of_measurement"]) == ("Lobby Volume", "%")
    options = home_assistant.attributes("select.planar_lobby_input")["options"]
    assert options == list(display.commands["MIN"]["values"])


def test_a_renamed_input_is_selected_by_its_name(home_assistant, broker, gateway, simulate):
    display = simulate("lobby", "EP6504K")
    gateway.configure(display.configuration(input_names={"HDMI2": "Signage player"}))
    gateway.start()
    home_assistant.wait_for_state("select.planar_lobby_input", "HDMI1")

    set_entity(home_assistant, "select.planar_lobby_input", "Signage player")

    home_assistant.wait_for_state("select.planar_lobby_input", "Signage player")
    assert display.value("MIN") == "HDMI2"
    assert broker.retained()["planar/lobby/state/MIN"] == "HDMI2"


@pytest.mark.parametrize("home_assistant", ["newest"], indirect=True)
def test_pickers_keep_the_displays_digits_in_any_time_zone(home_assistant, gateway, simulate):
    home_assistant.ask("config/core/update", time_zone="America/New_York")
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration())
    gateway.start()
    entities = wait_for_entities(home_assistant, display)
    home_assistant.enable([entities["tue_on"], entities["clock"]])

    home_assistant.wait_for_state("time.planar_lobby_tuesday_on_time", "00:00:00")
    set_entity(home_assistant, "time.planar_lobby_tuesday_on_time", "07:08:59")
    home_assistant.wait_for_state("time.planar_lobby_tuesday_on_time", "07:08:00")
    assert (display.value("ENH"), display.value("ENM")) == ("7", "8")

    wait_for(lambda: home_assistant.state("datetime.planar_lobby_clock")[0] == "2", "the clock")
    set_entity(home_assistant, "datetime.planar_lobby_clock", "2028-02-29T22:05")
    home_assistant.wait_for_state("datetime.planar_lobby_clock", "2028-03-01T03:05:00+00:00")
    assert display.value("CLOCK").startswith("2028-02-29T22:0")


def test_unknown_values_show_as_unknown(home_assistant, broker, gateway, simulate):
    display = simulate("lobby", "EP6504K")
    gateway.configure(display.configuration(allow_guarded=True, input_names={"VGA": "Laptop"}))
    gateway.start()
    entities = enable_everything(home_assistant, display, allow_guarded=True)
    settings = {
        entity_id: command for entity_id, command, _ in entities if "button." not in entity_id
    }

    def having(*wanted):
        states = home_assistant.states()
        return {entity_id for entity_id in settings if states.get(entity_id, "") in wanted}

    wait_until_equal(lambda: having("unknown", "unavailable", ""), set(), "first states")

    # The gateway publishes None for a byte outside its table, which the simulator never sends.
    for command in settings.values():
        broker.publish(f"planar/lobby/state/{command['code']}", "None")

    wait_until_equal(lambda: set(settings) - having("unknown", ""), set(), "entities with a state")
