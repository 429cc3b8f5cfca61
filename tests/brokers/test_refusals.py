"""Brokers that refuse, drop or don't keep what the gateway sends. Each cause is named once."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import servers
from harness.client import Client
from harness.ports import HOST, unused_port
from harness.web import fetch
from site_on_broker import Site, discovery_topic, doctor, planar2mqtt, warnings_of
from stand_ins.relays import Emqx, LostReplay, Unacknowledging

BOTH_VERSIONS = pytest.mark.parametrize("version", ["5", "3.1.1"])


def expect_one_warning(site, gateway, code, *words):
    """Check that the problem is the only one, is logged once, and doesn't stop commands."""
    message = site.wait_for_problem(code)
    assert all(word in message for word in words), message
    assert site.ask_until_answered("d/set/VOL", "4")["ok"]
    assert list(site.problems()) == [code]
    assert [line.partition(" warning: ")[2] for line in warnings_of(gateway)] == [message]


@BOTH_VERSIONS
def test_an_acl_without_home_assistant_is_named_until_it_is_mended(rig, version):
    site = Site(rig, servers.with_acl(rig, "topic readwrite planar/#"))
    web = unused_port()
    gateway = site.start("d", mqtt={"version": version}, http={"listen": f"{HOST}:{web}"})
    expect_one_warning(site, gateway, "publish_refused", "homeassistant/", "ACL")
    assert "\nplanar2mqtt_problems 1\n" in fetch(web, "/metrics")[1]
    code, failed = doctor("--config", gateway.file)
    assert code == 1
    assert set(failed) == {
        f"permission for homeassistant/{kind}/#" for kind in ("device", "time", "datetime")
    }

    rig.write("acl", "topic readwrite #")
    site.broker.program.send_signal(signal.SIGHUP)
    site.wait_for(lambda: "Reloading config" in site.broker.program.log(), "the broker")
    gateway.send_signal(signal.SIGHUP)
    site.wait_until_announced("d")
    site.wait_for(lambda: not site.problems(), "the problem to end")
    assert "\nplanar2mqtt_problems 0\n" in fetch(web, "/metrics")[1]


@BOTH_VERSIONS
def test_an_acl_that_hangs_up_does_not_keep_the_gateway_off(rig, version):
    site = Site(rig, servers.hivemq(rig, "planar/#"))
    gateway = site.launch("d", mqtt={"version": version, "username": "limited"})
    assert "homeassistant/" in site.wait_for_problem("publish_refused")
    assert "homeassistant/status" in site.wait_for_problem("subscription_refused")
    site.wait_for(lambda: "datetime" in gateway.log(), "the last kind of topic to be tried")
    assert site.ask_until_answered("d/set/VOL", "4")["ok"]
    code, failed = doctor("--config", gateway.file)
    assert code == 1
    assert all(check.startswith("permission for homeassistant/") for check in failed)


@BOTH_VERSIONS
@pytest.mark.parametrize("limit", ["message_size_limit", "max_packet_size"])
def test_a_size_limit_is_named_and_takes_no_command_down(rig, limit, version):
    site = Site(rig, servers.mosquitto(rig, f"{limit} 10240\n"))
    gateway = site.launch("d", "e", mqtt={"version": version})
    expect_one_warning(
        site, gateway, "message_too_large", "size", "128 KiB", "homeassistant/device"
    )
    drops = gateway.log().count("lost the broker")
    assert drops <= 3
    for volume in range(20):
        assert site.user.ask("d/set/VOL", str(volume))["ok"]
    assert gateway.log().count("lost the broker") == drops
    code, failed = doctor("--config", gateway.file)
    assert (code, list(failed)) == (1, ["message size"])


def test_a_forbidden_response_topic_costs_few_connections(rig):
    site = Site(rig, servers.hivemq(rig, "planar/#", "homeassistant/#", "replies/#"))
    gateway = site.start("d", mqtt={"username": "limited"})
    sender = Client(rig, site.broker.users_port, "replies/#", version=5)

    def ask(response_topic):
        site.ask_until_answered("d/get/POW", sender=sender, response_topic=response_topic)

    for number in range(20):
        ask(f"forbidden/{number % 10}")
    assert "forbidden/" in site.wait_for_problem("response_refused")
    assert gateway.log().count("lost the broker") <= 2
    ask("replies/mine")
    sender.wait_for(lambda: "replies/mine" in sender.latest, "a response that is allowed")
    assert len(warnings_of(gateway)) == 1


@pytest.mark.parametrize(("displays", "limit"), [(10, 1000), (3, 100), (60, 2000)])
def test_every_topic_ends_up_retained_behind_a_throttle(rig, displays, limit):
    broker, throttle = servers.behind(rig, Emqx, limit)
    site = Site(rig, broker)
    site.addresses = {f"d{i}": each for i, each in enumerate(rig.simulator(displays)[1])}
    gateway = site.start(*site.addresses)
    for display in site.addresses:
        site.wait_until_announced(display)

    def unstored():
        with Client(rig, broker.users_port, "planar/#", "homeassistant/#") as newcomer:
            newcomer.catch_up()
        site.user.catch_up()
        seen = {topic for display in site.addresses for topic in site.topics_of(display)}
        return {topic for topic in seen if newcomer.retained.get(topic) != site.user.latest[topic]}

    site.wait_for(lambda: not unstored(), "every topic to be retained", 120)
    assert throttle.unstored > 0
    assert (warnings_of(gateway), site.problems()) == ([], {})


def test_a_broker_that_gives_nothing_back_is_named_and_nothing_is_erased(rig):
    broker, relay = servers.behind(rig, LostReplay, lambda _topic: False)
    site = Site(rig, broker)
    gateway = site.start("d", "sleeper", "gone")
    for display in site.addresses:
        site.wait_until_announced(display)
    assert site.user.ask("sleeper/set/POW", "OFF")["ok"]
    site.stop(gateway)
    before = site.topics_of("gone") | site.topics_of("sleeper")
    before["planar/sleeper/availability"] = "online"
    before["planar/sleeper/status"] = "standby"

    relay.is_lost = lambda _topic: True
    gateway = site.start("d", "sleeper")
    code, failed = doctor("--config", gateway.file)
    assert (code, set(failed)) == (
        1,
        {"retained messages", "replay by name", "replay to a wildcard"},
    )
    expect_one_warning(site, gateway, "not_retained", "retained messages")
    assert site.topics_of("gone") | site.topics_of("sleeper") == before

    relay.is_lost = lambda _topic: False
    site.wait_for(lambda: not site.problems(), "the problem to end")


def test_retained_messages_that_are_turned_off_are_named(rig):
    site = Site(rig, servers.mosquitto(rig, "retain_available false\n"))
    for version in "auto", "3.1.1":
        code, failed = doctor("--config", site.configure("d", mqtt={"version": version}))
        assert code == 1
        assert "turn on its retained messages" in failed["retained messages"]
    gateway = site.launch("d")
    site.wait_for(lambda: "retained messages turned off" in gateway.log(), "the cause")


def test_nats_without_qos_2_is_named_and_served(rig):
    site = Site(rig, servers.nats(rig))
    gateway = site.start("d", mqtt={"qos": 2})
    expect_one_warning(site, gateway, "qos_unsupported", "QoS 2", "mqtt.qos")
    assert "lost the broker" not in gateway.log()
    assert list(doctor("--config", gateway.file)[1]) == ["QoS"]


@pytest.mark.parametrize("base_topic", ["site.av", "main hall"])
def test_a_base_topic_that_nats_refuses_is_named(rig, base_topic):
    site = Site(rig, servers.nats(rig))
    gateway = site.launch("d", mqtt={"base_topic": base_topic})
    [warning] = site.wait_for(lambda: warnings_of(gateway), "a warning")
    assert 'no "." or space' in warning
    assert "mqtt.base_topic" in warning
    assert "mqtt.base_topic" in doctor("--config", gateway.file)[1]["connecting"]


@BOTH_VERSIONS
def test_a_shared_client_id_is_named_and_the_doctor_keeps_out_of_it(rig, version):
    site = Site(rig, servers.mosquitto(rig))
    shared = {"client_id": "planar", "version": version}
    first = site.start("d", mqtt=shared)
    assert doctor("--config", first.file) == (0, {})
    assert "lost the broker" not in first.log()

    second = site.launch("e", name="annex", mqtt=shared)
    for name in "main", "annex":
        assert '"planar"' in site.wait_for_problem("client_id_shared", name)
    assert first.log().count("client id") == second.log().count("client id") == 1


def test_status_needs_no_right_to_publish(rig):
    site = Site(rig, servers.hivemq(rig, "read:planar/#"))
    site.start("d")
    done = planar2mqtt("status", "--json", "--broker", f"mqtt://reader@{HOST}:{site.broker.port}")
    assert (done.returncode, done.stderr) == (0, "")
    assert [row["power"] for row in json.loads(done.stdout)] == ["ON"]


def test_status_waits_while_a_starting_gateway_makes_progress(rig):
    port = servers.mosquitto(rig).port
    ids = [f"d{number}" for number in range(16)]
    starting = Client(rig, port)
    starting.publish("planar/gateway/main/info", json.dumps({"displays": ids}), retain=True)
    starting.publish("planar/gateway/main/availability", "online", retain=True)
    with ThreadPoolExecutor() as beside:
        status = beside.submit(planar2mqtt, "status", "--broker", f"mqtt://{HOST}:{port}")
        for each in ids:
            starting.receive_for(0.5)
            starting.publish(f"planar/{each}/info", '{"gateway": "main"}', retain=True)
    assert (status.result().returncode, status.result().stderr) == (0, "")


def test_status_says_what_is_missing(rig):
    broker, relay = servers.behind(rig, LostReplay, lambda _topic: False)
    site = Site(rig, broker)
    url = f"mqtt://{HOST}:{broker.port}"
    done = planar2mqtt("status", "--json", "--broker", url)
    assert (done.returncode, json.loads(done.stdout)) == (0, [])
    assert "may be incomplete" in done.stderr
    assert "--config" in done.stderr

    site.start("d", "e", "f", mqtt={"url": f"mqtt://{HOST}:{broker.users_port}"})
    site.user.wait_for(lambda: discovery_topic("f") in site.user.latest, "discovery")
    relay.is_lost = lambda topic: topic.startswith("planar/e/") or topic == "planar/f/state/POW"
    site.add_display("new")
    done = planar2mqtt("status", "--json", "--config", site.configure("d", "e", "f", "new"))
    assert done.returncode == 1
    assert "2 of 4 displays are missing" in done.stderr
    assert [row["power"] for row in json.loads(done.stdout)] == ["ON", None, None, None]


@BOTH_VERSIONS
def test_messages_that_are_never_acknowledged_are_named_and_got_over(rig, version):
    broker, relay = servers.behind(rig, Unacknowledging)
    site = Site(rig, broker)
    gateway = site.start("d", mqtt={"version": version, "qos": 1})
    relay.to_discard = 10
    site.user.publish("planar/d/get")
    assert "without acknowledging" in site.wait_for_problem("not_acknowledged")
    assert "it stopped acknowledging messages" in gateway.log()
    assert site.ask_until_answered("d/set/VOL", "4")["ok"]
