"""What the gateway tells systemd, held against sd_notify(3) and sd_watchdog_enabled(3)."""

import os
import signal
import socket
import time

import pytest
from harness.ports import unused_port
from harness.waiting import PATIENCE

READY = {"READY": "1"}
STOPPING = {"STOPPING": "1"}
WATCHDOG = {"WATCHDOG": "1"}


class Manager:
    """Stands in for systemd. No broker is there, which must not keep the service from starting."""

    def __init__(self, rig, folder, listener):
        self.rig = rig
        self.listener = listener
        self.configuration = folder / "gateway.yaml"
        self.configuration.write_text(f"mqtt: {{url: 'mqtt://127.0.0.1:{unused_port()}'}}\n")

    def run(self, **variables):
        environment = os.environ | variables | {"NOTIFY_SOCKET": self.listener.getsockname()}
        return self.rig.run_gateway(self.configuration, env=environment)

    def hear(self):
        self.listener.settimeout(PATIENCE)
        return dict(line.split("=", 1) for line in self.listener.recv(4096).decode().splitlines())

    def unheard(self):
        self.listener.setblocking(False)
        try:
            return self.listener.recv(4096)
        except BlockingIOError:
            return None


@pytest.fixture
def manager(rig, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(tmp_path / "notify"))
        yield Manager(rig, tmp_path, listener)


def test_it_says_when_it_is_ready_and_when_it_stops(manager):
    gateway = manager.run()
    assert manager.hear() == READY
    gateway.terminate()
    assert manager.hear() == STOPPING
    assert gateway.wait(PATIENCE) == 0
    assert manager.unheard() is None


def test_with_a_bad_configuration_it_is_never_ready_and_exits_as_the_unit_expects(manager, prefix):
    manager.configuration.write_text("mqqt: {}\n")
    status = manager.run().wait(PATIENCE)
    unit = (prefix / "lib/systemd/system/planar2mqtt.service").read_text()
    assert f"\nRestartPreventExitStatus={status}\n" in unit
    assert manager.unheard() is None


@pytest.mark.parametrize("addition", ["defaults: {poll: 3s}", "nonsense: 1", "name: another"])
def test_every_reload_ends_in_ready(manager, addition):
    gateway = manager.run()
    assert manager.hear() == READY
    manager.configuration.write_text(manager.configuration.read_text() + addition)
    for _ in range(2):
        asked = time.monotonic_ns() // 1000
        gateway.send_signal(signal.SIGHUP)
        message = manager.hear()
        assert message["RELOADING"] == "1"
        assert asked <= int(message["MONOTONIC_USEC"]) <= time.monotonic_ns() // 1000
        assert manager.hear() == READY


def test_the_watchdog_is_fed_within_its_limit(manager):
    limit = 2
    manager.run(WATCHDOG_USEC=str(limit * 1_000_000))
    while (message := manager.hear()) != READY:
        assert message == WATCHDOG
    for _ in range(3):
        fed = time.monotonic()
        assert manager.hear() == WATCHDOG
        assert time.monotonic() - fed < limit


def test_the_watchdog_of_another_process_is_not_fed(manager):
    gateway = manager.run(WATCHDOG_USEC="1000", WATCHDOG_PID=str(os.getpid()))
    assert manager.hear() == READY
    gateway.terminate()
    assert manager.hear() == STOPPING
