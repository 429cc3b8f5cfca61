"""`states` and `mqtt.numeric`, on every broker."""

import pytest
from servers import EVERY_BROKER, behind
from site_on_broker import Site, warnings_of
from stand_ins.relays import AwsRates

EVERYDAY = {"defaults": {"states": "everyday"}}
# Eleven states, the info, the status, the availability and the discovery document.
EVERYDAY_TOPICS = 15


@pytest.mark.parametrize("broker", EVERY_BROKER)
def test_what_a_restart_leaves_out_is_cleared(rig, broker):
    site = Site(rig, EVERY_BROKER[broker](rig))
    first = site.start("lobby", mqtt={"numeric": True})
    site.wait_until_announced("lobby")
    assert site.user.ask("lobby/set/MIN", "10")["values"] == {"MIN": "HDMI2"}
    site.user.expect("planar/lobby/numeric/MIN", "10")
    site.user.expect("planar/lobby/numeric/status", "4")
    site.wait_until_stored(lambda: site.topics_of("lobby"))
    site.stop(first)
    cleared = dict.fromkeys(site.topics_of("lobby"), "")

    second = site.start("lobby", **EVERYDAY)
    site.wait_for(lambda: "states" in site.json("planar/lobby/info"), "the clearing")
    site.wait_for(lambda: len(site.topics_of("lobby")) == EVERYDAY_TOPICS, "the fewer topics")
    site.wait_until_stored(lambda: cleared | site.topics_of("lobby"))
    assert site.user.ask("lobby/set/CON", "61")["ok"]
    site.user.expect("planar/lobby/state/CON", "61")
    assert warnings_of(second) == []


def test_forty_displays_are_stored_at_the_rates_of_aws(rig):
    site = Site(rig, behind(rig, AwsRates)[0])
    site.addresses = {f"d{index}": each for index, each in enumerate(rig.simulator(40)[1])}
    site.start(*site.addresses, **EVERYDAY)
    for display in site.addresses:
        site.wait_until_announced(display)
        site.wait_for(lambda each=display: len(site.topics_of(each)) == EVERYDAY_TOPICS, display)
    assert "broker_slow" not in site.problems()
