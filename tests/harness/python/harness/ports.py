"""Ports on loopback."""

import contextlib
import itertools
import os
import socket

HOST = "127.0.0.1"

# Fleets of simulated displays listen on other loopback addresses. Their ports are still kept apart,
# since some servers, such as RabbitMQ, need a port to be free on every address.
FLEET_PORTS = range(10000, 15000)

# Each process counts through a range of its own, below the ports of outgoing connections. So a port
# stays free until its server has started, and while that restarts.
_worker = os.environ.get("PYTEST_XDIST_WORKER", "").removeprefix("gw")
_ports = itertools.count(FLEET_PORTS.stop + int(_worker or os.getpid()) % 17 * 1000)


def unused_port():
    for port in _ports:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind((HOST, port))
            return port
    raise AssertionError("unreachable")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
