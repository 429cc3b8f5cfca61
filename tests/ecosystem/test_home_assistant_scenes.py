"""The gateway's scenes, overrides and schedules as entities."""

import pytest
from harness.waiting import wait_until_equal
from support.gateway import Gateway
from support.manual import yaml_example

SCENES = {
    "day": {"power": "ON", "input": ["DP1", "DP"]},
    "all-hands": {"power": "ON", "input": "HDMI2", "volume": 40},
}
NEW_YEAR = {"date": "2098-01-01", "at": "07:00", "scene": "day"}
SCHEDULES = {"hours": {"for": "signage", "timezone": "Europe/Berlin", "times": [NEW_YEAR]}}
OVERRIDE, SCHEDULE = "select.planar_signage_override", "switch.planar_signage_schedule"
NEXT = "sensor.planar_signage_next_change"


@pytest.fixture
def more_configuration():
    return yaml_example("scenes-and-schedules.md", "automation planar")


def wait_for_values(displays, code, values):
    wait_until_equal(lambda: [each.value(code) for each in displays], values, code)


def test_scenes_an_override_and_the_pause(home_assistant, broker, gateway, create, simulate):
    options = "--warm-up", "300ms"
    lobby, cafe = simulate("lobby", "EP6524K", *options), simulate("cafe", "EP6504K", *options)
    far = simulate("far", "EP6524K", *options)
    signs = [each.configuration(groups=["signage"]) for each in (lobby, cafe)]
    keys = {"groups": {"signage": None}, "state_dir": "state"}
    keys["homeassistant"] = {"entities": "everyday"}
    gateway.configure(*signs, scenes=SCENES, schedules=SCHEDULES, **keys)
    gateway.start()
    annex = create(Gateway, "annex", broker)
    own_scenes = {"all-hands": {"input": "OPS"}, "day": {"input": "VGA"}}
    annex.configure(far.configuration(groups=["signage"]), scenes=own_scenes)
    annex.start()
    for each in OVERRIDE, "select.planar_cafe_override", "select.planar_far_override":
        home_assistant.wait_for_state(each, "INACTIVE")
    home_assistant.wait_for_state(NEXT, "2098-01-01T06:00:00+00:00")
    wait_until_equal(lambda: home_assistant.attributes(NEXT).get("scene"), "day", "the next scene")
    assert "schedule" not in home_assistant.entities("far")

    home_assistant.wait_for_state("scene.planar_signage_day", "unknown")
    home_assistant.act("scene.turn_on", "scene.planar_signage_day")
    wait_for_values([lobby, cafe, far], "MIN", ["DP1", "DP", "VGA"])
    home_assistant.act("switch.turn_off", "switch.planar_cafe_power")
    wait_for_values([cafe], "POW", ["OFF"])

    home_assistant.act("select.select_option", OVERRIDE, option="all-hands")
    wait_for_values([lobby, cafe, far], "MIN", ["HDMI2", "HDMI2", "OPS"])
    home_assistant.wait_for_state(OVERRIDE, "all-hands")
    home_assistant.act("select.select_option", "select.planar_lobby_override", option="INACTIVE")
    wait_for_values([lobby], "MIN", ["DP1"])
    home_assistant.wait_for_state(OVERRIDE, "unknown")
    home_assistant.act("select.select_option", OVERRIDE, option="INACTIVE")
    wait_for_values([lobby, cafe], "POW", ["ON", "OFF"])
    wait_for_values([far], "MIN", ["VGA"])

    home_assistant.act("switch.turn_off", "switch.planar_cafe_schedule")
    home_assistant.wait_for_state("switch.planar_cafe_schedule", "off")
    home_assistant.set_state("binary_sensor.workday_sensor", "off")
    home_assistant.wait_for_state(SCHEDULE, "off")
    gateway.stop()
    home_assistant.wait_for_state(SCHEDULE, "unavailable")
    home_assistant.foreseen_complaints.append("missing or not currently available")
    home_assistant.set_state("binary_sensor.workday_sensor", "on")
    gateway.start()
    home_assistant.wait_for_state(SCHEDULE, "on")

    gateway.configure(*signs, scenes={"day": SCENES["day"]}, **keys)
    gateway.reload()
    added = {"override", "scene_day", "scene_all-hands", "schedule", "next_change"}
    for each in "lobby", "signage":
        wait_until_equal(
            lambda each=each: added & set(home_assistant.entities(each)),
            {"override", "scene_day"},
            f"the entities of {each}",
        )
