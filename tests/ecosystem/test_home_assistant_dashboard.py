"""What `planar2mqtt homeassistant` prints, used as printed."""

import pytest
from harness.waiting import wait_until_equal
from support.entities import wait_for_entities

NAME = """Café "Ölund": {{ 1 + 1 }} {% it's %} #1"""
INPUT_NAMES = {"HDMI1": """Zoë's "player": {{ now() }} \\n""", "HDMI2": "1.50"}
PLAYER = "media_player.planar_cafe_1"


@pytest.fixture
def install(home_assistant, gateway, simulate):
    def install(model):
        display = simulate("cafe-1", model, "--baud", "19200")
        gateway.configure(display.configuration(name=NAME, input_names=INPUT_NAMES))
        gateway.start()
        wait_for_entities(home_assistant, display)

        dashboard = home_assistant.install_printed_yaml(gateway.home_assistant_yaml())
        home_assistant.wait_for_state(PLAYER, "on")
        return display, dashboard

    return install


@pytest.mark.parametrize("model", ["EP6504K", "EP6524K"])
def test_media_player_and_dashboard(home_assistant, install, model):
    display, dashboard = install(model)
    check_media_player(home_assistant, display)
    check_dashboard(home_assistant, display, dashboard)
    check_power(home_assistant, display)


def wait_for_attribute(home_assistant, name, expected):
    wait_until_equal(lambda: home_assistant.attributes(PLAYER).get(name), expected, name)


def wait_for_value(display, code, expected):
    wait_until_equal(lambda: display.value(code), expected, code)


def check_media_player(home_assistant, display):
    assert home_assistant.attributes(PLAYER)["friendly_name"] == NAME
    assert home_assistant.devices(display.id)[0]["name"] == NAME
    assert (PLAYER, "off") not in home_assistant.history()
    sources = {label: INPUT_NAMES.get(label, label) for label in display.commands["MIN"]["values"]}
    wait_for_attribute(home_assistant, "source_list", list(sources.values()))

    for label, source in sources.items():
        home_assistant.act("media_player.select_source", PLAYER, source=source)
        wait_for_value(display, "MIN", label)
        wait_for_attribute(home_assistant, "source", source)

    for action, data, volume in [
        ("volume_set", {"volume_level": 0.29}, 29),
        ("volume_up", {}, 30),
        ("volume_set", {"volume_level": 0.01}, 1),
        ("volume_down", {}, 0),
        ("volume_down", {}, 0),
        ("volume_set", {"volume_level": 1}, 100),
        ("volume_up", {}, 100),
        ("volume_down", {}, 99),
    ]:
        home_assistant.act(f"media_player.{action}", PLAYER, **data)
        wait_for_value(display, "VOL", str(volume))
        wait_for_attribute(home_assistant, "volume_level", volume / 100)

    home_assistant.act("media_player.volume_set", PLAYER, volume_level=0.5)
    for _ in range(5):
        home_assistant.act("media_player.volume_up", PLAYER)
    wait_for_value(display, "VOL", "55")

    for muted in (True, False):
        home_assistant.act("media_player.volume_mute", PLAYER, is_volume_muted=muted)
        wait_for_value(display, "MUT", "ON" if muted else "OFF")
        wait_for_attribute(home_assistant, "is_volume_muted", muted)

    display.change("MIN", "HDMI1")
    display.change("VOL", "8")
    wait_for_attribute(home_assistant, "source", INPUT_NAMES["HDMI1"])
    wait_for_attribute(home_assistant, "volume_level", 0.08)


def check_dashboard(home_assistant, display, dashboard):
    [section] = dashboard["views"][0]["sections"]
    cards = section["cards"]
    assert cards[0]["name"] == NAME
    assert {card["type"] for card in cards} == {"tile", "button"}
    assert {card["entity"] for card in cards if "entity" in card} <= set(home_assistant.states())

    for tap in (card["tap_action"] for card in cards if card["type"] == "button"):
        home_assistant.act(tap["perform_action"], tap["target"]["entity_id"])

    keys = ["MENU", "UP", "EXIT", "LEFT", "ENTER", "RIGHT", "DOWN"]
    codes = [display.commands["RCU"]["values"][key] for key in keys]
    wait_until_equal(lambda: display.writes("RCU"), codes, "the keys")


def check_power(home_assistant, display):
    for state in ("off", "on"):
        home_assistant.act(f"media_player.turn_{state}", PLAYER)
        wait_for_value(display, "POW", state.upper())
        home_assistant.wait_for_state(PLAYER, state)
