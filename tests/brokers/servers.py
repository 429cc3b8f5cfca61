"""Starts each broker. `port` is the gateway's way in, and `users_port` that of everyone else."""

import json
import os
from dataclasses import dataclass

from harness.client import Client
from harness.ports import HOST, is_listening, unused_port
from harness.waiting import wait_for
from stand_ins.iobroker import IoBroker
from stand_ins.relays import AwsIotCore, Emqx, LateReplay


@dataclass
class Broker:
    port: int
    users_port: int
    program: object = None

    @classmethod
    def at(cls, port):
        wait_for(lambda: is_listening(port), "the broker to listen")
        return cls(port, port)


def mosquitto(rig, settings=""):
    return Broker.at(rig.mosquitto(settings)[1])


def limited_mosquitto(rig, settings):
    """`settings` are those of the gateway's listener alone."""
    port = unused_port()
    listener = f"listener {port} {HOST}\nallow_anonymous true\n{settings}\n"
    program, users_port = rig.mosquitto(listener, before="per_listener_settings true\n")
    return Broker(port, users_port, program)


def with_acl(rig, *rules):
    return limited_mosquitto(rig, f"acl_file {rig.write('acl', chr(10).join(rules))}")


def bridge_to(port, *topics):
    """The settings of a Mosquitto that connects to another."""
    lines = [f"connection bridge\naddress {HOST}:{port}\ncleansession true\nrestart_timeout 1"]
    return "\n".join(lines + [f"topic {topic}" for topic in topics]) + "\n"


def bridged_mosquittos(rig):
    far = mosquitto(rig)
    near = mosquitto(rig, bridge_to(far.port, "planar/# both 0", "homeassistant/# both 0"))
    watcher = Client(rig, near.port, "$SYS/broker/connection/+/state")
    watcher.wait_for(lambda: "1" in watcher.latest.values(), "the bridge")
    return Broker(near.port, far.port)


def hivemq(rig, *allowed):
    """A client with a user name may use only `allowed`: filters, as Broker.java takes them."""
    port = unused_port()
    program = rig.start("hivemq", os.environ["HIVEMQ"], rig.folder, HOST, port, *allowed)
    wait_for(lambda: "HiveMQ is running" in program.log(), "HiveMQ to start")
    return Broker.at(port)


def aedes(rig):
    port = unused_port()
    rig.start("aedes", os.environ["AEDES"], HOST, port)
    return Broker.at(port)


def nats(rig):
    port = unused_port()
    settings = {
        "server_name": "alone",
        "listen": f"{HOST}:{unused_port()}",
        "jetstream": {"store_dir": str(rig.folder / "nats")},
        "mqtt": {"listen": f"{HOST}:{port}"},
    }
    rig.start("nats", "nats-server", "--config", rig.write("nats.conf", json.dumps(settings)))
    return Broker.at(port)


def rabbitmq(rig):
    port, names_port = unused_port(), unused_port()
    # Erlang would start its name server itself, and leave it running.
    rig.start("epmd", "epmd", "-address", HOST, "-port", names_port)
    settings = f"listeners.tcp = none\nmqtt.listeners.tcp.1 = {HOST}:{port}\nlog.console = true\n"
    variables = {
        "HOME": rig.folder,
        "ERL_EPMD_PORT": names_port,
        # Idle schedulers would spin, on cores that other tests need.
        "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": "+sbwt none +sbwtdcpu none +sbwtdio none",
        "RABBITMQ_NODENAME": "rabbit@localhost",
        "RABBITMQ_DIST_PORT": unused_port(),
        "RABBITMQ_CONFIG_FILE": rig.write("rabbitmq.conf", settings),
        "RABBITMQ_ENABLED_PLUGINS_FILE": rig.write("plugins", "[rabbitmq_mqtt]."),
        "RABBITMQ_MNESIA_BASE": rig.folder / "store",
        "RABBITMQ_LOG_BASE": rig.folder / "logs",
    }
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    program = rig.start("rabbitmq", "/usr/lib/rabbitmq/bin/rabbitmq-server", env=environment)
    wait_for(lambda: "Server startup complete" in program.log(), "RabbitMQ to start")
    return Broker.at(port)


def behind(rig, relay, *arguments):
    """Return a Mosquitto that the gateway reaches through a relay, and the relay."""
    real = mosquitto(rig, "max_queued_messages 100000\n")
    stand_in = relay(rig, real.port, *arguments)
    return Broker(stand_in.port, real.port), stand_in


EVERY_BROKER = {
    "mosquitto": mosquitto,
    "bridged-mosquittos": bridged_mosquittos,
    "hivemq": hivemq,
    "aedes": aedes,
    "rabbitmq": rabbitmq,
    "nats": nats,
    "emqx-stand-in": lambda rig: behind(rig, Emqx)[0],
    "aws-stand-in": lambda rig: behind(rig, AwsIotCore)[0],
    "iobroker-stand-in": lambda rig: Broker.at(IoBroker(rig).port),
    "replay-3-s-late": lambda rig: behind(rig, LateReplay, 3)[0],
}
