"""Hundreds of host names whose look-ups get no answer, through the system's own resolver."""

import re
import select
import signal
import socket

import pytest
from harness.ports import HOST
from harness.programs import output_of
from harness.rig import MODEL
from harness.waiting import PATIENCE, wait_for
from outage_site import Site

MIB = 2**20
# The resolver's own limits, so that no look-up ends while a test runs.
LONGEST_WAIT = "timeout:30 attempts:5"


class SilentNameServer:
    def __init__(self, rig):
        self._rig = rig
        self._socket = rig.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self._socket.bind((HOST, 53))
        self._asked = set()

    def wrapper(self, options):
        """Return a command that runs another with this as its name server, in its own mounts."""
        files = {
            "resolv.conf": f"nameserver {HOST}\nsearch .\noptions {options}\n",
            "nsswitch.conf": "hosts: files dns\n",
        }
        mounts = "".join(
            f"mount --bind {self._rig.write(name, text)} /etc/{name} && "
            for name, text in files.items()
        )
        return ["unshare", "--mount", "sh", "-c", mounts + 'exec "$@"', "sh"]

    def count_names_asked(self):
        for _ in range(1000):
            if not select.select([self._socket], [], [], 0.1)[0]:
                break
            self._asked.update(re.findall(rb"d\d+(?=.example)", self._socket.recv(512)))
        return len(self._asked)


def look_ups_under_way():
    return len(output_of("ss", "-Hun", "dst", f"{HOST}:53").splitlines())


def lost_names(count):
    return {f"d{number}": f"d{number}.example.test" for number in range(count)}


@pytest.fixture
def name_server(rig):
    return SilentNameServer(rig)


@pytest.mark.parametrize("cap", ["unlimited", 400 * MIB])
def test_no_name_delays_another(rig, name_server, cap):
    display, address = rig.display("--model", MODEL)
    site = Site(rig)
    site.configure(lost_names(300) | {"lobby": address.replace(HOST, "localhost")})
    site.start(wrapper=[*name_server.wrapper(LONGEST_WAIT), "prlimit", f"--as={cap}"])
    site.await_control()

    display.end()
    site.await_lobby("offline")
    rig.display("--model", MODEL, address=address)
    site.await_control()
    site.gateway.terminate()
    assert site.gateway.wait(PATIENCE) == 0


def test_more_look_ups_than_memory_allows_wait_their_turn(rig, name_server):
    site = Site(rig)
    site.configure(lost_names(600) | {"lobby": rig.display("--model", MODEL)[1]})
    site.start(
        wrapper=[*name_server.wrapper("timeout:3 attempts:1"), "prlimit", f"--data={100 * MIB}"]
    )
    wait_for(lambda: name_server.count_names_asked() == 600, "each name to be tried")
    site.await_control()


def test_look_ups_end_with_the_displays_that_needed_them(rig, name_server):
    site = Site(rig)
    lobby = {"lobby": rig.display("--model", MODEL)[1]}
    site.configure(lost_names(1500) | lobby)
    site.start(wrapper=name_server.wrapper("timeout:10 attempts:1"))
    wait_for(lambda: look_ups_under_way() > 0, "a look-up")
    site.configure(lobby)
    site.gateway.send_signal(signal.SIGHUP)
    wait_for(lambda: "was reloaded" in site.gateway.log(), "the reload")
    wait_for(lambda: look_ups_under_way() == 0, "the look-ups to end")
