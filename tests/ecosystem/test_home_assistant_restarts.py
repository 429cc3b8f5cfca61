"""Restarts in every order, with one display on, one in standby and one unreachable."""

import itertools
import json

import pytest
from harness.waiting import wait_for, wait_until_equal
from support.entities import wait_for_entities

NO_CLAIM = ("unknown", "unavailable")
GATEWAY_IS_AWAY = ("binary_sensor.planar_gateway_main_connected", "off")


def document_topic(display_id):
    return f"homeassistant/device/planar_{display_id}/config"


class Site:
    def __init__(self, home_assistant, gateway, simulate):
        self.home_assistant = home_assistant
        self.displays = [
            simulate("lit", "EP6524K"),
            simulate("asleep", "EP6504K"),
            simulate("gone", "EP6504K"),
        ]
        _, self.asleep, self.gone = self.displays
        for display in self.displays:
            display.change("VOL", "37")
        gateway.configure(*(display.configuration() for display in self.displays))
        gateway.start()
        for display in self.displays:
            wait_for_entities(home_assistant, display)
            home_assistant.wait_for_state(f"number.planar_{display.id}_volume", "37")

        home_assistant.customise(
            "number.planar_asleep_volume", name="Loudness", icon="mdi:bullhorn"
        )
        home_assistant.customise("select.planar_lit_input", new_entity_id="select.my_source")
        home_assistant.customise("switch.planar_gone_mute", disabled_by="user")
        home_assistant.enable([home_assistant.entities("lit")["con"]])
        self.expected_states = {
            "switch.planar_lit_power": "on",
            "number.planar_lit_volume": "37",
            "number.planar_lit_contrast": self.displays[0].value("CON"),
            "select.my_source": self.displays[0].value("MIN"),
            "switch.planar_asleep_power": "off",
            "number.planar_asleep_volume": "37",
            "switch.planar_gone_power": "on",
            "number.planar_gone_volume": "unavailable",
            "sensor.planar_asleep_status": "standby",
            "sensor.planar_gone_status": "offline",
            "sensor.planar_gateway_main_displays_online": "2",
            "sensor.planar_gateway_main_displays_offline": "1",
        }
        self.asleep.change("POW", "OFF")
        self.gone.kill()
        self.wait_for_states()
        self._registry = self._registry_now()
        self._states = home_assistant.states()
        self._settled_at = len(home_assistant.history())

    def wait_for_states(self, **changes):
        expected = self.expected_states | changes

        def states():
            found = self.home_assistant.states()
            return {entity_id: found.get(entity_id) for entity_id in expected}

        wait_until_equal(states, expected, "the states")

    def check_nothing_was_lost_or_wrong(self):
        assert self._registry_now() == self._registry
        true_states = {*self._states.items(), *self.home_assistant.history()[: self._settled_at]}
        flickers = [
            (entity_id, state)
            for entity_id, state in self.home_assistant.history()[self._settled_at :]
            if state not in (*NO_CLAIM, self._states.get(entity_id))
            and (entity_id, state) != GATEWAY_IS_AWAY
            and not (self._states.get(entity_id) in NO_CLAIM and (entity_id, state) in true_states)
        ]
        assert flickers == []

    def _registry_now(self):
        kept = ("id", "entity_id", "device_id", "name", "icon", "disabled_by")
        return {
            (display.id, key): [entity[field] for field in kept]
            for display in self.displays
            for key, entity in self.home_assistant.entities(display.id).items()
        }


@pytest.fixture
def site(home_assistant, gateway, simulate):
    # What Home Assistant says of a broker that is stopped.
    home_assistant.foreseen_complaints = [
        "Error returned from MQTT server: The connection was lost",
        "Failed to connect to MQTT server",
        "The client is not currently connected",
    ]
    return Site(home_assistant, gateway, simulate)


def test_all_three_start_again_in_any_order(site, home_assistant, broker, gateway):
    documents = broker.retained("homeassistant/#")

    for order in itertools.permutations([broker, gateway, home_assistant]):
        for program in order:
            program.stop()
        for program in order:
            program.start()
        site.wait_for_states()
        site.check_nothing_was_lost_or_wrong()
        assert broker.retained("homeassistant/#") == documents


def test_each_restarts_alone(site, home_assistant, broker, gateway):
    topic = document_topic("asleep")
    document = broker.retained(topic)[topic]
    sent_before = len(broker.published(topic))
    everything_unavailable = dict.fromkeys(site.expected_states, "unavailable")

    broker.stop()
    site.wait_for_states(**everything_unavailable)
    broker.forget_retained_messages()
    broker.start()
    site.wait_for_states()

    gateway.kill()
    site.wait_for_states(**everything_unavailable)
    gateway.start()
    site.wait_for_states()

    home_assistant.stop()
    home_assistant.start()
    site.wait_for_states()

    site.check_nothing_was_lost_or_wrong()
    assert set(broker.published(topic)[sent_before:]) == {document}


def test_discovery_is_sent_again_only_at_birth(home_assistant, broker, gateway, simulate):
    def births():
        return broker.published("homeassistant/status").count("online")

    def sent():
        return len(broker.published(document_topic("lobby")))

    wait_for(births, "Home Assistant's birth message")
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration())
    gateway.start()
    wait_for_entities(home_assistant, display)
    wait_for(lambda: home_assistant.devices("lobby")[0]["connections"], "the whole identity")
    home_assistant.wait_for_state("switch.planar_lobby_power", "on")
    sent_at_first = sent()

    for power in ("OFF", "ON"):
        display.change("POW", power)
        home_assistant.wait_for_state("switch.planar_lobby_power", power.lower())
    assert sent() == sent_at_first

    home_assistant.stop()
    home_assistant.start()
    wait_until_equal(lambda: (births(), sent()), (2, sent_at_first + 1), "births and documents")


def test_a_display_first_met_in_standby_can_be_woken(home_assistant, broker, gateway, simulate):
    display = simulate("lobby", "EP6504K", "--standby", "--warm-up", "1s")
    gateway.configure(display.configuration())
    gateway.start()
    home_assistant.wait_for_state("switch.planar_lobby_power", "off")
    home_assistant.wait_for_state("sensor.planar_lobby_status", "standby")
    [document] = broker.retained(document_topic("lobby")).values()
    assert list(json.loads(document)["components"]) == ["pow", "status", "failure"]

    home_assistant.act("switch.turn_on", "switch.planar_lobby_power")

    entities = wait_for_entities(home_assistant, display)
    assert entities["pow"]["entity_id"] == "switch.planar_lobby_power"
    home_assistant.wait_for_state("select.planar_lobby_input", display.value("MIN"))
