"""Old requests never run, and live ones always do."""

import pytest
import servers
from harness.client import Client
from site_on_broker import Site, warnings_of
from stand_ins.iobroker import IoBroker
from stand_ins.relays import Relay

OFF = "planar/d/set/POW"


class Bridged:
    """The gateway's broker is bridged to the users', through a link that can be cut."""

    def __init__(self, rig, *topics):
        far = servers.mosquitto(rig)
        self.link = Relay(rig, far.port)
        near = servers.mosquitto(rig, servers.bridge_to(self.link.port, *topics))
        self.site = Site(rig, near)
        self.sender = Client(rig, far.port)
        self.site.user.subscribe("$SYS/broker/connection/+/state")
        self._wait_for_link(1)

    def reconnect(self):
        before = self._connections()
        self.link.cut()
        self._wait_for_link(before + 1)

    def _connections(self):
        history = self.site.user.history
        return sum(history[topic].count("1") for topic in history if topic.startswith("$SYS"))

    def _wait_for_link(self, connections):
        """Return once the bridge has passed on all that the far broker had."""
        self.site.wait_for(lambda: self._connections() >= connections, "the bridge")

        def passes():
            self.sender.publish("planar/nobody/set/VOL", connections)
            return self.site.user.latest.get("planar/nobody/set/VOL") == str(connections)

        self.site.wait_for(passes, "a message over the bridge")

    def send(self, topic, payload, retain):
        """Publish a request, and return its result."""
        results = self.site.user.history["planar/d/result"]
        before = len(results)
        self.sender.publish(topic, payload, retain)
        self.site.wait_for(lambda: len(results) > before, "a result")
        return self.site.json("planar/d/result")

    def wait_out_the_resending(self):
        """Wait out the 1.5 s after a bridge connects, in which the gateway suspects repeats.

        The time is measured by counting the gateway's polls.
        """
        polls = self.site.reads("d", "POW")
        self.site.wait_for(lambda: self.site.reads("d", "POW") >= polls + 8, "polls")


def test_over_a_two_way_bridge_the_origin_is_cleared(rig):
    pair = Bridged(rig, "planar/# both 0")
    site = pair.site
    pair.sender.publish(OFF, "OFF", retain=True)
    site.user.expect(OFF, "OFF")
    pair.sender.subscribe(OFF)
    gateway = site.start("d")
    pair.sender.expect(OFF, "")
    pair.reconnect()
    assert site.user.ask("d/get/POW")["values"] == {"POW": "ON"}
    assert (site.writes("d", "POW"), len(site.user.history["planar/d/result"])) == (0, 1)
    assert "was not carried out, and was cleared" in gateway.log()

    pair.wait_out_the_resending()
    for times in 1, 2, 3:
        assert pair.send(OFF, "OFF", retain=True)["ok"]
        assert site.writes("d", "POW") == times
        pair.sender.wait_for(lambda n=times: pair.sender.history[OFF].count("") > n, "the clearing")
    pair.reconnect()
    assert site.user.ask("d/get/POW")["ok"]
    assert (site.writes("d", "POW"), len(site.user.history["planar/d/result"])) == (3, 5)
    assert site.problems() == {}


def test_over_a_one_way_bridge_the_repeat_is_refused_and_named(rig):
    pair = Bridged(rig, "planar/+/set/# in 0")
    site = pair.site
    pair.sender.publish(OFF, "OFF", retain=True)
    site.user.expect(OFF, "OFF")
    site.start("d")
    site.user.expect(OFF, "")
    for _ in range(2):
        pair.reconnect()
        assert OFF in site.wait_for_problem("old_request")
        assert site.user.ask("d/get/POW")
    assert site.writes("d", "POW") == 0

    site.wait_for(lambda: site.user.latest[OFF] == "", "the second clearing")
    assert pair.send("planar/d/set/VOL", "9", retain=True)["ok"]
    assert pair.send(OFF, "OFF", retain=False)["ok"]
    pair.sender.publish(OFF, "", retain=True)
    site.wait_for(lambda: not site.problems(), "the problem to end")


@pytest.mark.parametrize("broker", ["mosquitto", "hivemq", "aedes", "nats"])
def test_a_retained_request_is_cleared_and_a_live_one_runs_each_time(rig, broker):
    site = Site(rig, servers.EVERY_BROKER[broker](rig))
    old = {"planar/d/set/RCU": "MENU", "planar/all/set": '{"VOL":1}', "planar/d/get": '["POW"]'}
    others = {"planar/other/set/POW": "OFF"}
    for topic, payload in (old | others).items():
        site.user.publish(topic, payload, retain=True)
    site.user.expect("planar/other/set/POW", "OFF")
    site.start("d")
    site.wait_until_stored(dict.fromkeys(old, "") | others)

    for retain in False, True, True, False:
        key = "INFO" if retain else "MENU"
        assert site.user.ask_each("d/set/RCU", key, retain=retain)[0]["ok"]
    site.wait_until_stored({"planar/d/set/RCU": ""})
    assert site.user.ask("d/get")["ok"]
    assert (site.writes("d", "RCU"), site.writes("d", "VOL")) == (4, 0)
    assert len(site.user.history["planar/d/result"]) == 5


def test_a_request_that_cannot_be_cleared_is_named(rig):
    kinds = "gateway/#", "+/state/#", "+/info", "+/availability", "+/result"
    rules = ["topic read planar/#", *(f"topic write planar/{kind}" for kind in kinds)]
    site = Site(rig, servers.with_acl(rig, *rules, "topic readwrite homeassistant/#"))
    site.user.publish(OFF, "OFF", retain=True)
    site.user.catch_up()
    site.start("d")
    assert f"mosquitto_pub -r -n -t '{OFF}'" in site.wait_for_problem("old_request")
    assert site.writes("d", "POW") == 0


@pytest.mark.parametrize("stall", [0, 0.4])
def test_on_a_server_that_stores_everything_the_flags_are_the_other_way_round(rig, stall):
    server = IoBroker(rig)
    site = Site(rig, servers.Broker.at(server.port))
    server.set_inside(OFF, "OFF")
    site.user.publish("planar/d/set/RCU", "MENU")
    site.user.expect(OFF, "OFF")
    server.stall_after_a_replay = stall

    for run in 1, 2:
        gateway = site.start("d")
        results = site.user.history["planar/d/result"]
        before = len(results)
        server.set_inside("planar/d/set/RCU", "MENU")
        site.wait_for(lambda results=results, before=before: len(results) > before, "a result")
        assert site.user.ask("d/set/RCU", "MENU")["ok"]
        site.wait_until_announced("d")
        site.stop(gateway)
        assert (site.writes("d", "POW"), site.writes("d", "RCU")) == (0, 2 * run)
        assert (warnings_of(gateway), site.problems()) == ([], {})
