"""The store as a database is tested: killed, on a full or read-only disk, damaged and newer."""

import contextlib
import ctypes
import json
import random
import signal
import socket
import sqlite3
import subprocess
import threading
import time
from http.client import HTTPException

import pytest
from harness.client import Client
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import wait_for
from harness.web import fetch

CLONE_NEWNS = 0x20000


class Site:
    """A gateway with ten displays, whose state directory is a small disk of its own."""

    def __init__(self, rig, size="32m"):
        self.rig, self.web, self.state = rig, unused_port(), rig.folder / "state"
        self.file = self.state / "planar2mqtt.db"
        self.state.mkdir()
        assert ctypes.CDLL(None).unshare(CLONE_NEWNS) == 0
        output_of("mount", "--make-rprivate", "/")
        output_of("mount", "-t", "tmpfs", "-o", f"size={size}", "state", self.state)
        rig.callback(output_of, "umount", "--lazy", self.state)
        _, self.port = rig.mosquitto()
        self.addresses = rig.simulator(10)[1]

    def launch(self, base_topic="planar"):
        web = {"listen": f"{HOST}:{self.web}"}
        settings = {"state_dir": str(self.state), "web": web, "homeassistant": {"enabled": False}}
        self.gateway = self.rig.gateway([self.port], self.addresses, base_topic, **settings)

    def start(self):
        self.launch()
        self.gateway.wait_for_port(self.web)
        self.user = Client(
            self.rig, self.port, "planar/d0/result", "planar/gateway/main/availability"
        )
        self.user.expect("planar/gateway/main/availability", "online")

    def stop(self):
        self.gateway.terminate()
        assert self.gateway.wait() == 0

    def toggle(self, by):
        assert self.user.ask("d0/set", json.dumps({"MUT": "TOGGLE", "by": by}))["ok"]

    def get(self, route):
        status, text = fetch(self.web, f"/api/{route}")
        assert status == 200, text
        return json.loads(text)

    def problem(self):
        problems = self.get("gateway")["problems"]
        return "".join(each["message"] for each in problems if each["code"] == "store_failed")

    def await_problem(self, words):
        wait_for(lambda: words in self.problem(), f"the problem {words!r}")

    def on_disk(self):
        return json.loads(output_of(PLANAR2MQTT, "history", "--state-dir", self.state, "--json"))

    def senders(self):
        return [each["by"] for each in self.on_disk() if "by" in each]

    def verdict(self):
        with contextlib.closing(sqlite3.connect(self.file)) as database:
            return database.execute("PRAGMA integrity_check").fetchone()[0]

    def leave_a_store(self):
        self.start()
        self.toggle("earlier")
        self.stop()


def test_no_kill_damages_it_or_loses_what_it_has_confirmed(rig):
    """An event is confirmed once the history has given it. Each such call makes the store write."""
    site, dice = Site(rig, "256m"), random.Random(20261230)
    sender = Client(rig, site.port)
    confirmed, killed_while_busy = set(), 0
    for moment in range(200):
        site.launch()
        # Every fourth kill comes while the file is being opened, and the rest amid writes.
        if moment % 4:
            site.gateway.wait_for_port(site.web)
            wait_for(lambda: all(each["status"] for each in site.get("displays")), "the displays")
        killer = threading.Timer(dice.uniform(0, 0.15 if moment % 4 else 0.03), site.gateway.kill)
        killer.start()
        before = len(confirmed)
        while site.gateway.poll() is None:
            sender.publish("planar/all/set", json.dumps({"MUT": "TOGGLE", "by": str(moment)}))
            with contextlib.suppress(OSError, ValueError, HTTPException):
                confirmed |= {json.dumps(each) for each in site.get("history?last=50")}
        killer.join()
        assert site.gateway.returncode == -signal.SIGKILL
        assert "store" not in site.gateway.log()
        killed_while_busy += len(confirmed) > before
        if moment % 20 == 19:
            assert confirmed <= {json.dumps(each) for each in site.on_disk()}
    assert killed_while_busy > 50, "too few kills came amid writes to show anything"
    assert not list(site.state.glob("*damaged*"))
    assert site.verdict() == "ok"


def test_a_full_disk_loses_nothing_once_there_is_room(rig):
    site = Site(rig, "2m")
    site.start()
    site.toggle("before")
    assert site.senders() == ["before"]
    subprocess.run(["cp", "/dev/zero", site.state / "ballast"], capture_output=True)
    site.toggle("meanwhile")
    site.await_problem("full")
    site.toggle("later")
    (site.state / "ballast").unlink()
    wait_for(lambda: not site.problem(), "the problem to end")
    site.gateway.end()
    assert site.senders() == ["before", "meanwhile", "later"]
    assert site.verdict() == "ok"


@pytest.mark.parametrize("has_store", [False, True])
@pytest.mark.parametrize("fault", ["read-only", "full"])
def test_it_starts_on_a_disk_that_takes_nothing_and_catches_up(rig, fault, has_store):
    site = Site(rig, "2m")
    if has_store:
        site.leave_a_store()
    if fault == "full":
        subprocess.run(["cp", "/dev/zero", site.state / "ballast"], capture_output=True)
    else:
        output_of("mount", "-o", "remount,ro", site.state)
    site.start()
    site.await_problem(str(site.state))
    site.toggle("meanwhile")
    assert site.get("history?source=mqtt")[-1]["by"] == "meanwhile"

    output_of("mount", "-o", "remount,rw", site.state)
    (site.state / "ballast").unlink(missing_ok=True)
    wait_for(lambda: not site.problem(), "the problem to end")
    assert site.senders() == ["earlier"] * has_store + ["meanwhile"]


DAMAGE = {
    "no database": lambda whole: b"name: main\n" * 500,
    "cut short": lambda whole: whole[: len(whole) // 2 + 100],
    "a page of noise": lambda whole: (
        whole[:8192] + random.Random(1).randbytes(4096) + whole[12288:]
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_set_aside_as_it_is(rig, damage):
    site = Site(rig)
    site.leave_a_store()
    damaged = DAMAGE[damage](site.file.read_bytes())
    site.file.write_bytes(damaged)
    (site.state / "planar2mqtt.db.damaged-1").write_text("an older one")
    site.start()
    site.await_problem("planar2mqtt.db.damaged-2")
    site.toggle("afterwards")
    site.stop()
    assert (site.state / "planar2mqtt.db.damaged-1").read_text() == "an older one"
    assert (site.state / "planar2mqtt.db.damaged-2").read_bytes() == damaged
    assert site.senders() == ["afterwards"]


def test_a_newer_file_is_not_touched(rig):
    site = Site(rig)
    site.leave_a_store()
    with contextlib.closing(sqlite3.connect(site.file)) as database:
        database.execute("PRAGMA user_version = 2")
    newer, files = site.file.read_bytes(), set(site.state.iterdir())
    site.start()
    site.await_problem("needs a newer planar2mqtt")
    site.toggle("meanwhile")
    site.stop()
    assert (site.file.read_bytes(), set(site.state.iterdir())) == (newer, files)


def test_a_second_gateway_serves_its_displays_and_gets_the_store_only_after_the_first(rig):
    site = Site(rig)
    site.start()
    first, site.web = site.gateway, unused_port()
    site.addresses = rig.simulator(1)[1]
    site.launch("annex")
    site.gateway.wait_for_port(site.web)
    site.await_problem("in use by another gateway")
    wait_for(lambda: site.get("displays")[0]["status"] == "on", "its display")
    site.toggle("the first")
    assert site.senders() == ["the first"]
    first.end()
    wait_for(lambda: not site.problem(), "the problem to end")


def test_a_command_that_waited_in_the_socket_of_a_frozen_gateway_is_not_carried_out_late(rig):
    site = Site(rig)
    site.start()
    site.toggle("before")
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(str(site.state / "planar2mqtt.sock"))
        sent = int((time.monotonic() - 31) * 1000)
        head = f"POST /api/displays/d0/set HTTP/1.1\r\nX-Sent: {sent}\r\nContent-Length: 9\r\n"
        client.sendall(f'{head}Content-Type: application/json\r\n\r\n{{"VOL":1}}'.encode())
        assert '"code":"expired"' in client.makefile().read()
    assert output_of(PLANAR2MQTT, "get", "--state-dir", site.state, "d0", "VOL") == "30\n"
