"""Ports on loopback."""

import contextlib
import itertools
import os
import socket

HOST = "127.0.0.1"

# Each process counts through a range of its own, below the ports of outgoing connections. So a port
# stays free until its server has started, and while that restarts.
_worker = os.environ.get("PYTEST_XDIST_WORKER", "").removeprefix("gw")
_ports = itertools.count(12000 + int(_worker or os.getpid()) % 20 * 1000)


def unused_port():
    for port in _ports:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind((HOST, port))
            return port
    raise AssertionError("unreachable")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
