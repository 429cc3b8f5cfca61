"""What the gateway tells systemd, held against sd_notify(3) and sd_watchdog_enabled(3)."""

import json
import os
import signal
import socket
import time

import pytest
from harness.client import Client
from harness.ports import unused_port
from harness.waiting import PATIENCE

INFO = "planar/gateway/main/info"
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


class Served:
    """A gateway under the manager that has a broker too."""

    def __init__(self, rig, manager):
        _, port = rig.mosquitto()
        self._manager = manager
        self._broker = f"mqtt: {{url: 'mqtt://127.0.0.1:{port}'}}\n"
        self._user = Client(rig, port, INFO)
        manager.configuration.write_text(self._broker)
        self._gateway = manager.run()
        assert manager.hear() == READY
        self.expect_problems([])

    def reload(self, addition):
        """Return the status that the reload ends with."""
        self._manager.configuration.write_text(self._broker + addition)
        self._gateway.send_signal(signal.SIGHUP)
        assert self._manager.hear()["RELOADING"] == "1"
        message = self._manager.hear()
        assert message.keys() == {"READY", "STATUS"}
        return message["STATUS"]

    def expect_problems(self, problems):
        self._user.wait_for(
            lambda: json.loads(self._user.latest.get(INFO, "{}")).get("problems") == problems,
            f"the problems {problems}",
        )


@pytest.fixture
def served(rig, manager):
    return Served(rig, manager)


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
        assert manager.hear()["READY"] == "1"


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        ("name: another", "needs a restart"),
        (
            "defaults: {area: '${ADDED_SINCE}'}",
            "ADDED_SINCE is not set; a new variable needs a restart",
        ),
        ("nonsense: 1", 'unknown key "nonsense"'),
    ],
)
def test_a_refused_reload_shows_until_one_succeeds(served, addition, cause):
    status = served.reload(addition)
    assert status.startswith("the reload was refused")
    assert cause in status
    served.expect_problems([{"code": "reload_refused", "message": status}])

    assert served.reload("defaults: {poll: 3s}") == ""
    served.expect_problems([])


def test_each_refusal_takes_the_place_of_the_last(served):
    for key in "first", "first", "second", "first":
        status = served.reload(f"{key}: 1")
        assert key in status
        served.expect_problems([{"code": "reload_refused", "message": status}])
    served.reload("")
    served.expect_problems([])


def test_a_refusal_is_one_line_that_fits_a_notification(served):
    status = served.reload('displays: "a\\nSTOPPING=1' + "/é" * 1350 + '.csv"')
    assert "STOPPING=1" in status
    assert status.endswith("...")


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
