"""Times a fleet's start, and commands that are sent meanwhile."""

import contextlib
import multiprocessing
import random
import time
from dataclasses import dataclass

from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from subjects import volumes
from topic_watcher import TopicWatcher

PUBLISHED = (
    "planar/+/state/+",
    "planar/+/availability",
    "planar/+/status",
    "planar/+/info",
    "homeassistant/#",
)
# By the value of `states`.
TOPICS_OF_A_DISPLAY = {"all": 175, "everyday": 15}
# The gateway's own discovery document.
TOPICS_OF_A_GATEWAY = 1
# Longer than the gateway waits before it replaces a discovery document with a fuller one.
SECONDS_TO_SETTLE = 2.5


@dataclass
class Start:
    """The seconds until each part had been published for every display."""

    power: float
    everyday: float
    whole: float


def watch_until(watcher, began, expected):
    """Return the Start, once `expected` topics have come and no more follow."""
    count, counted_at = 0, time.time()

    def has_settled():
        nonlocal count, counted_at
        if count != len(watcher.arrivals):
            count, counted_at = len(watcher.arrivals), time.time()
        quiet = time.time() - max(counted_at, watcher.last_document)
        return count >= expected and quiet > SECONDS_TO_SETTLE

    wait_for(has_settled, "every topic to be published", 400, pause=lambda: time.sleep(0.05))
    watcher.end()
    return Start(
        watcher.last_arrival(b"/POW", b"/status") - began,
        max(watcher.last_arrival(b"/MIN", b"/VOL"), watcher.last_document) - began,
        max(watcher.last_arrival(b""), watcher.last_document) - began,
    )


def time_start(rig, port, start, expected, filters=PUBLISHED):
    """Return what `start` returns, and the Start."""
    watcher = TopicWatcher(rig, port, *filters)
    began = time.time()
    return start(), watch_until(watcher, began, expected)


def topics_of(count, states="all"):
    return count * TOPICS_OF_A_DISPLAY[states] + TOPICS_OF_A_GATEWAY


def _send_commands(port, count, results):
    online = "planar/gateway/main/availability"
    ids = [f"d{index}" for index in random.sample(range(count), 200)]
    with Rig() as rig:
        sender = Client(rig, port)
        receiver = Client(rig, port, online, *(f"planar/{each}/state/VOL" for each in ids))
        receiver.expect(online, "online")
        for volume in volumes():
            display = random.choice(ids)
            receiver.latest.pop(f"planar/{display}/state/VOL", None)
            began = time.time()
            sender.publish(f"planar/{display}/set/VOL", volume)
            receiver.expect(f"planar/{display}/state/VOL", str(volume))
            results.put((began, (time.time() - began) * 1000))
            time.sleep(random.uniform(0.02, 0.06))


@contextlib.contextmanager
def commands_meanwhile(port, count):
    """Give a list that afterwards has the start of each command, and the ms until its state.

    They are sent from another process, since the watcher's thread would hold this one up.
    """
    context = multiprocessing.get_context("spawn")
    results, samples = context.Manager().Queue(), []
    sender = context.Process(target=_send_commands, args=(port, count, results))
    sender.start()
    try:
        yield samples
        if not sender.is_alive():
            raise RuntimeError("a command got no answer")
    finally:
        sender.kill()
        sender.join()
    while not results.empty():
        samples.append(results.get())
