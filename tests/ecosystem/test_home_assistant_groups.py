"""Groups and the gateway as devices."""

import json

from harness.ports import unused_port
from harness.waiting import wait_for, wait_until_equal
from support.entities import wait_for_entities
from support.gateway import Gateway

WALL = {"wall": {"name": "Video {{ wall }}", "area": "Lobby"}}
PLAYER = "media_player.planar_wall"
CONTROLS = {"pow", "min", "vol", "vol_up", "vol_down", "mut", "bri", "blc"}


def wait_for_states(home_assistant, expected):
    def states():
        found = home_assistant.states()
        return {entity_id: found.get(entity_id) for entity_id in expected}

    wait_until_equal(states, expected, "the states")


def wait_for_values(displays, code, value):
    wait_until_equal(lambda: {each.value(code) for each in displays}, {value}, code)


def test_a_group_is_a_device_with_a_tv_card(home_assistant, broker, gateway, simulate):
    options = "--warm-up", "500ms", "--fault", "silent-standby"
    left, right = members = [
        simulate(name, model, *options)
        for name, model in [("left", "EP6524K"), ("right", "EP6504K")]
    ]
    keys = {"groups": ["wall"], "timeout": "300ms", "input_names": {"HDMI2": "Player"}}
    displays = [each.configuration(**keys) for each in members]
    gateway.configure(*displays, groups=WALL, homeassistant={"entities": "everyday"})
    gateway.start()
    wait_until_equal(lambda: set(home_assistant.entities("wall")), CONTROLS, "the group's entities")
    [device] = home_assistant.devices("wall")
    assert (device["name"], device["area_id"]) == (WALL["wall"]["name"], "lobby")
    dashboard = home_assistant.install_printed_yaml(gateway.home_assistant_yaml())
    home_assistant.wait_for_state(PLAYER, "on")
    [view] = dashboard["views"]
    shown = [
        card["entity"] for card in view["sections"][0]["cards"] + view["badges"] if "entity" in card
    ]
    wait_until_equal(lambda: set(shown) - set(home_assistant.states()), set(), "missing entities")

    sources = ["VGA", "HDMI1", "Player", "OPS"]
    wait_until_equal(
        lambda: home_assistant.attributes(PLAYER).get("source_list"), sources, "inputs"
    )
    home_assistant.act("media_player.select_source", PLAYER, source="Player")
    right.change("VOL", "40")
    wait_for_states(
        home_assistant,
        {"select.planar_wall_input": "Player", "number.planar_wall_volume": "unknown"},
    )
    home_assistant.act("media_player.volume_up", PLAYER)
    wait_until_equal(lambda: [each.value("VOL") for each in members], ["31", "41"], "the steps")

    # The one member that is on shows an input that the other lacks.
    home_assistant.act("switch.turn_off", "switch.planar_right_power")
    left.change("MIN", "HDMI4")
    wait_for(lambda: broker.published("planar/wall/state/MIN")[-1] == "HDMI4", "the group's input")
    wait_for_states(
        home_assistant, {"select.planar_wall_input": "unknown", "number.planar_wall_volume": "31"}
    )

    home_assistant.act("media_player.turn_off", PLAYER)
    wait_for_states(
        home_assistant, {PLAYER: "off", "sensor.planar_gateway_main_displays_asleep": "2"}
    )
    fleet = json.loads(gateway.output_of("status", "--json"))
    assert {each["id"]: each["status"] for each in fleet} == {"left": "asleep", "right": "asleep"}
    home_assistant.act("number.set_value", "number.planar_wall_brightness", value=9)
    home_assistant.act("media_player.turn_on", PLAYER)
    wait_for_values(members, "BRI", "9")
    home_assistant.wait_for_state("number.planar_wall_brightness", "9")

    for each in members:
        each.kill()
    home_assistant.wait_for_state("number.planar_wall_brightness", "unavailable")
    gateway.configure(*displays, homeassistant={"entities": "everyday"})
    gateway.reload()
    wait_until_equal(lambda: home_assistant.devices("wall"), [], "the unlisted group's device")
    wait_until_equal(lambda: broker.retained("planar/wall/#"), {}, "its topics")


def test_each_gateway_is_a_device_that_shows_its_problems(
    home_assistant, broker, gateway, create, simulate
):
    near, lost = simulate("gateway_main", "EP6524K"), simulate("lost", "EP6504K")
    far = simulate("far", "EP6504K")
    lost.kill()
    gateway.configure(near.configuration(groups=["wall"]), lost.configuration(), groups=WALL)
    gateway.start()
    home_assistant.wait_for_state("number.planar_wall_volume", "30")
    annex = create(Gateway, "annex", broker)
    annex.configure(far.configuration(groups=["wall"]), groups={"wall": {"name": "Other"}})
    annex.start()

    version = json.loads(broker.retained()["planar/gateway/main/info"])["version"]
    wait_for_states(
        home_assistant,
        {
            "binary_sensor.planar_gateway_main_connected": "on",
            "binary_sensor.planar_gateway_main_problem": "off",
            "sensor.planar_gateway_main_version": version,
            "sensor.planar_gateway_main_problems": "none",
            "sensor.planar_gateway_main_displays_online": "1",
            "sensor.planar_gateway_main_displays_offline": "1",
            "binary_sensor.planar_gateway_annex_problem": "on",
            "sensor.planar_gateway_annex_problems": "group_shared",
            "sensor.planar_lost_status": "offline",
        },
    )
    [problem] = home_assistant.attributes("sensor.planar_gateway_annex_problems")["problems"]
    assert "the gateway main publishes a group" in problem["message"]
    wait_for_entities(home_assistant, near)
    [main] = home_assistant.devices_identified_as("planar-gateway-main")
    for each in (near.id, "wall"):
        assert home_assistant.devices(each)[0]["via_device_id"] == main["id"]

    home_assistant.act("number.set_value", "number.planar_wall_volume", value=3)
    wait_for_values([near, far], "VOL", "3")
    annex.stop()
    wait_for_states(
        home_assistant,
        {
            "binary_sensor.planar_gateway_annex_connected": "off",
            "sensor.planar_gateway_annex_problems": "unavailable",
        },
    )
    assert set(broker.published("planar/wall/availability")) == {"online"}
    assert home_assistant.devices("wall")[0]["name"] == WALL["wall"]["name"]


def test_devices_link_to_the_page(home_assistant, gateway, simulate):
    url = "https://displays.example.net/av/"
    web = {"listen": f"127.0.0.1:{unused_port()}", "password": "secret", "url": url}
    gateway.configure(simulate("lobby", "EP6524K").configuration(), web=web)
    gateway.start()
    home_assistant.wait_for_state("switch.planar_lobby_power", "on")
    assert home_assistant.devices("lobby")[0]["configuration_url"] == url + "#/displays/lobby"
    [own] = home_assistant.devices_identified_as("planar-gateway-main")
    assert own["configuration_url"] == url
