"""Slow names, dead addresses, slow links, and brokers that don't know MQTT 5."""

import os
import socket
import subprocess
from pathlib import Path

import pytest
import servers
from harness.ports import HOST, unused_port
from site_on_broker import Site, doctor, warnings_of
from stand_ins.relays import SlowLink, WithoutMqtt5


def name_server(rig, addresses, seconds=0):
    """The environment in which broker.test has these addresses."""
    library = rig.folder / "slow_names.so"
    source = Path(__file__).with_name("slow_names.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    variables = {
        "LD_PRELOAD": library,
        "ADDRESSES": " ".join(addresses),
        "LOOK_UP_SECONDS": seconds,
    }
    return os.environ | {name: str(value) for name, value in variables.items()}


def test_a_name_that_takes_5_s(rig):
    site = Site(rig, servers.mosquitto(rig))
    url = f"mqtt://broker.test:{site.broker.port}"
    gateway = site.start("d", mqtt={"url": url}, environment=name_server(rig, [HOST], seconds=5))
    assert site.user.ask("d/set/VOL", "4")["ok"]
    assert warnings_of(gateway) == []


@pytest.mark.parametrize("scheme", ["mqtt", "mqtts", "ws"])
def test_dead_addresses_come_before_the_live_one(rig, scheme):
    certificate, key, port = rig.folder / "broker.pem", rig.folder / "broker.key", unused_port()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=x -addext subjectAltName=DNS:broker.test"
    command = ["openssl", *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    listener = {
        "mqtt": "",
        "mqtts": f"certfile {certificate}\nkeyfile {key}\n",
        "ws": "protocol websockets\nsocket_domain ipv4\n",
    }[scheme]
    site = Site(rig, servers.mosquitto(rig, f"listener {port} {HOST}\n{listener}"))
    # The connection below fills this server's queue, so that later ones are neither accepted nor
    # refused.
    silent = rig.enter_context(socket.create_server(("127.0.0.3", port), backlog=0))
    rig.enter_context(socket.create_connection(silent.getsockname()))

    mqtt = {"url": f"{scheme}://broker.test:{port}"}
    if scheme == "mqtts":
        mqtt["ca_file"] = str(certificate)
    environment = name_server(rig, ["127.0.0.2", "127.0.0.3", HOST])
    gateway = site.start("d", mqtt=mqtt, environment=environment)
    assert site.user.ask("d/set/VOL", "4")["ok"]
    assert warnings_of(gateway) == []


@pytest.mark.parametrize("manner", [0, 1, 2, 3, 4, 5, "hang-up", "silence"])
def test_a_broker_without_mqtt_5_is_reached_however_it_reacts(rig, manner):
    site = Site(rig, servers.behind(rig, WithoutMqtt5, manner)[0])
    gateway = site.start("d")
    assert site.user.ask("d/set/VOL", "4")["ok"]
    assert "with MQTT 3.1.1" in gateway.log()
    assert warnings_of(gateway) == []
    assert doctor("--config", gateway.file) == (0, {})


def test_a_link_of_12_kb_a_second_settles(rig):
    broker, link = servers.behind(rig, SlowLink, 12_000)
    site = Site(rig, broker)
    gateway = site.start("d", "e")
    for display in "d", "e":
        site.wait_until_announced(display)

    def has_been_quiet():
        before = link.published, link.subscribed
        polls = site.reads("d", "POW")
        site.wait_for(lambda: site.reads("d", "POW") >= polls + 30, "30 polls")
        return (link.published, link.subscribed) == before

    site.wait_for(has_been_quiet, "the gateway to have nothing more to say", 150)
    assert site.user.ask("d/set/VOL", "4")["ok"]
    assert len(site.user.history["planar/d/state/BRI"]) == 1
    assert (link.connections, warnings_of(gateway)) == (1, [])
