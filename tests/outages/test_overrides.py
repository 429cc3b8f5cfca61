"""Overrides and schedules with a real store, while the program is killed or its disk fails."""

import contextlib
import itertools
import json
import os
import socket
import subprocess
import threading
from datetime import UTC, datetime, timedelta

import pytest
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, ROOT, output_of
from harness.waiting import wait_for, wait_until_equal
from harness.web import fetch

READ, WRITE = 1, 2
SCENES = {"all-hands": {"power": "ON", "input": "HDMI2", "volume": 40}, "loud": {"volume": 90}}
ALL_HANDS = {"POW": 1, "MIN": 10, "VOL": 40}


class Tripwire:
    """Stands between the gateway and the display, and calls `trip` at a chosen step.

    Each frame that is about the scene's settings makes two steps: before it reaches the display,
    and after that but before its reply is back.
    """

    def __init__(self, rig, display):
        self._display = HOST, int(display.split(":")[1])
        self._listener = rig.enter_context(socket.create_server((HOST, 0)))
        self.address = f"{HOST}:{self._listener.getsockname()[1]}"
        self.steps_left, self.trip, self.writes = None, None, 0
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        with contextlib.suppress(OSError):
            while client := self._listener.accept()[0]:
                with (
                    client,
                    socket.create_connection(self._display, 0.2) as display,
                    contextlib.suppress(ConnectionError),
                ):
                    self._relay(client, display)

    def _relay(self, client, display):
        while frame := client.recv(64):
            counts = frame[3:6].decode() in ALL_HANDS
            if counts and self._trips():
                return
            display.sendall(frame)
            self.writes += counts and frame[2] == WRITE
            reply = b""
            with contextlib.suppress(TimeoutError):
                reply = display.recv(256)
            if counts and self._trips():
                return
            client.sendall(reply)

    def _trips(self):
        if self.steps_left is None:
            return False
        self.steps_left -= 1
        if self.steps_left >= 0:
            return False
        self.steps_left = None
        self.trip()
        return True


class Sign:
    """One display under a gateway that has no broker."""

    def __init__(self, rig, **keys):
        self.rig, self.port, self.state = rig, unused_port(), rig.folder / "state"
        _, self._address = rig.display("--model", "EP6524K", "--warm-up", "0ms")
        self.wire = Tripwire(rig, self._address)
        self.settings = {
            "web": {"listen": f"{HOST}:{self.port}"},
            "state_dir": str(self.state),
            "displays": [{"id": "lobby", "address": self.wire.address, "poll": "1h"} | keys],
            "scenes": SCENES,
        }

    def start(self, **options):
        file = self.rig.write("site.yaml", json.dumps(self.settings))
        self.gateway = self.rig.run_gateway(file, **options)
        self.gateway.wait_for_port(self.port)
        wait_for(lambda: self.get("displays")[0]["status"] in ("on", "standby"), "the display")

    def get(self, route):
        return json.loads(fetch(self.port, f"/api/{route}")[1])

    def ask(self, *words):
        command = [PLANAR2MQTT, "set", "--state-dir", self.state, "lobby", *words]
        return subprocess.run(command, capture_output=True).returncode

    def overriding(self):
        return output_of(PLANAR2MQTT, "get", "--state-dir", self.state, "lobby", "OVERRIDE").strip()

    def exchange(self, kind, code, *data):
        with socket.create_connection((HOST, int(self._address.split(":")[1])), 30) as link:
            link.sendall(bytes([7, 1, kind, *code.encode(), *data, 8]))
            return link.recv(64)[6]

    def shows(self):
        """One that is off is turned on for a look, so no gateway may be running."""
        power = self.exchange(READ, "POW")
        self.exchange(WRITE, "POW", 1)
        values = {code: self.exchange(READ, code) for code in ("MIN", "VOL")}
        self.exchange(WRITE, "POW", power)
        return {"POW": power} | values

    def show(self, values):
        self.exchange(WRITE, "POW", 1)
        for code in "MIN", "VOL", "POW":
            self.exchange(WRITE, code, values[code])

    def settle_and_stop(self):
        """Ending a pause that there isn't changes nothing, and is answered once all is written."""
        assert self.ask("SCHEDULE", "ON") == 0
        self.gateway.terminate()
        assert self.gateway.wait() == 0

    def is_killed_at(self, step, *words):
        self.wire.trip, self.wire.steps_left, self.wire.writes = self.gateway.end, step, 0
        code = self.ask(*words)
        was_killed, self.wire.steps_left = self.wire.steps_left is None, None
        if was_killed:
            self.gateway.wait()
        assert was_killed or code == 0
        return was_killed


def schedule_at(*times):
    return {"hours": {"for": "lobby", "timezone": "UTC", "times": list(times)}}


def one_time(scene, moment):
    return {"date": f"{moment:%F}", "at": f"{moment:%T}", "scene": scene}


BEGINNINGS = {
    "on": ({"POW": 1, "MIN": 14, "VOL": 11}, {}),
    "off, with a held input": ({"POW": 0, "MIN": 9, "VOL": 11}, {"hold": {"MIN": "HDMI1"}}),
}


@pytest.fixture(params=BEGINNINGS)
def sign(request, rig):
    before, keys = BEGINNINGS[request.param]
    sign = Sign(rig, **keys)
    sign.before = before
    sign.settings["schedules"] = schedule_at(one_time("loud", datetime(2020, 1, 1)))
    sign.show(before)
    return sign


def test_an_override_that_is_killed_at_each_step_stands_or_has_changed_nothing(sign):
    endings = []
    for step in itertools.count():
        sign.start()
        if not sign.is_killed_at(step, "OVERRIDE", "all-hands"):
            break
        has_written = sign.wire.writes > 0
        sign.start()
        endings.append(sign.overriding())
        sign.settle_and_stop()
        assert endings[-1] == "all-hands" or not has_written, step
        assert sign.shows() == (ALL_HANDS if endings[-1] == "all-hands" else sign.before), step

        sign.start()
        assert sign.ask("OVERRIDE", "RELEASE") == 0
        sign.gateway.end()
        assert sign.shows() == sign.before, step
    # Three reads and two writes at the least.
    assert len(endings) >= 10
    assert endings.count("all-hands") >= 4


def test_a_release_that_is_killed_at_each_step_is_finished_after_the_restart(sign):
    for step in itertools.count():
        sign.start()
        assert sign.ask("OVERRIDE", "all-hands") == 0
        # This waits out the reads that follow a change of input, which are no steps of the release.
        output_of(PLANAR2MQTT, "get", "--state-dir", sign.state, "lobby")
        if not sign.is_killed_at(step, "OVERRIDE", "RELEASE"):
            break
        has_written = sign.wire.writes > 0
        sign.start()
        if not has_written and sign.overriding() == "all-hands":
            assert sign.ask("OVERRIDE", "RELEASE") == 0
        assert sign.overriding() == "INACTIVE", step
        sign.settle_and_stop()
        assert sign.shows() == sign.before, step
    assert step >= 6


def test_an_override_waits_for_a_slow_disk_and_outlasts_a_kill_at_its_first_write(rig):
    library = rig.folder / "slow_sync.so"
    output_of("cc", "-shared", "-fPIC", "-o", library, ROOT / "tests/bench/slow_sync.c")
    sign = Sign(rig)
    sign.start()
    assert sign.overriding() == "INACTIVE"
    sign.gateway.terminate()
    sign.gateway.wait()
    sign.start(env=os.environ | {"LD_PRELOAD": str(library)})
    sign.wire.trip, sign.wire.writes = sign.gateway.end, 0
    threading.Thread(target=sign.ask, args=("OVERRIDE", "loud")).start()
    wait_for(lambda: sign.wire.writes, "the first write")
    sign.gateway.end()
    sign.start()
    assert sign.ask("OVERRIDE", "RELEASE") == 0
    assert sign.exchange(READ, "VOL") == 30


def test_with_a_store_that_has_failed_it_runs_and_says_what_a_restart_would_lose(rig):
    sign = Sign(rig)
    (sign.state / "planar2mqtt.db").mkdir(parents=True)
    sign.start()
    assert sign.ask("OVERRIDE", "loud") == 0
    assert sign.exchange(READ, "VOL") == 90
    [problem] = sign.get("gateway")["problems"]
    assert "A restart would lose any override" in problem["message"]

    (sign.state / "planar2mqtt.db").rmdir()
    wait_until_equal(lambda: sign.get("gateway")["problems"], [], "the problems")
    assert sign.ask("OVERRIDE", "loud") == 0
    sign.gateway.end()
    sign.start()
    assert sign.ask("OVERRIDE", "RELEASE") == 0
    assert sign.exchange(READ, "VOL") == 30


def test_a_time_that_passes_while_it_is_killed_is_made_up_for_once(rig):
    sign = Sign(rig)
    moment = datetime.now(UTC) + timedelta(seconds=10)
    sign.settings["schedules"] = schedule_at(one_time("loud", moment))
    sign.start()
    assert sign.ask("SCHEDULE", "ON") == 0
    sign.gateway.end()
    assert datetime.now(UTC) < moment - timedelta(seconds=1), "the machine was too slow to tell"
    wait_for(lambda: datetime.now(UTC) > moment, "its time")
    sign.start()
    assert sign.ask("SCHEDULE", "ON") == 0
    sign.gateway.end()
    assert sign.exchange(READ, "VOL") == 90

    sign.exchange(WRITE, "VOL", 5)
    sign.start()
    sign.settle_and_stop()
    assert sign.exchange(READ, "VOL") == 5
