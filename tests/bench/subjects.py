"""What is timed. Each subject's sample() sets a new volume, and returns the seconds it took."""

import itertools
import random
import socket
import time

from harness.client import Client


def state_of(rig, base_topic="planar"):
    """The setting that gives a gateway its store, on the disk of the temporary folder."""
    return {"state_dir": str(rig.folder / f"{base_topic}-state")}


def volumes():
    # The range leaves out the simulator's first volume, so that no earlier state can pass for the
    # answer.
    return itertools.cycle(range(40, 100))


class SetToState:
    """From publishing a set to receiving its state, through the gateway or the flow."""

    def __init__(self, rig, port, base_topic):
        self._set = f"{base_topic}/d0/set/VOL"
        self._state = f"{base_topic}/d0/state/VOL"
        self._volumes = volumes()
        # There are two clients, because one that both sent and received would be held up by Nagle's
        # algorithm at the broker.
        self._sender = Client(rig, port)
        self._receiver = Client(rig, port, self._state)
        self._receiver.wait_for(lambda: self._receiver.latest, f"a first {self._state}")

    def sample(self):
        volume = str(next(self._volumes))
        start = time.perf_counter()
        self._sender.publish(self._set, volume)
        self._receiver.expect(self._state, volume)
        return time.perf_counter() - start


class Floor:
    """The least that a gateway could take: a hop through the broker, a direct exchange with a
    display, and another hop.
    """

    def __init__(self, rig, port, address):
        host, display_port = address.split(":")
        self._display = rig.enter_context(socket.create_connection((host, display_port), 5))
        self._display.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._volumes = volumes()
        self._sender = Client(rig, port)
        self._receiver = Client(rig, port, "floor/+")

    def sample(self):
        volume = next(self._volumes)
        start = time.perf_counter()
        self._hop("floor/set", volume)
        self._display.sendall(b"\x07\x01\x02VOL%c\x08" % volume)
        self._hop("floor/state", self._display.recv(64)[6])
        return time.perf_counter() - start

    def _hop(self, topic, volume):
        self._sender.publish(topic, volume)
        self._receiver.expect(topic, str(volume))


def take_turns(subjects, rounds, pause):
    """Return each subject's samples, in ms. Turns share the machine's noise out evenly."""
    samples = {subject: [] for subject in subjects}
    for _ in range(rounds):
        time.sleep(random.uniform(*pause))
        for subject in random.sample(subjects, len(subjects)):
            samples[subject].append(subject.sample() * 1000)
            # A subject may go on working after it has published its state. The pause keeps that
            # work out of the next subject's time.
            time.sleep(0.002)
    return samples.values()
