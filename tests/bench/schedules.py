"""The rows for schedules: how soon a time reaches a fleet, and what they cost at rest."""

import functools
import itertools
import math
import random
import time
from datetime import UTC, datetime
from statistics import median

from fleet import percent_of_a_core
from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from starting import PUBLISHED, time_start, topics_of
from subjects import state_of
from table import Row
from watcher import Watcher

COUNT = 1000
ROUNDS = 25
SECONDS_A_ROUND = 4
SECONDS_TO_START = 60


def start_fleets(rig, port, fleets):
    """`fleets` has each gateway's further settings, by its base topic."""
    addresses = {base_topic: rig.displays(COUNT) for base_topic in fleets}

    def launch():
        return [
            rig.gateway([port], addresses[name], name, **state_of(rig, name), **settings)
            for name, settings in fleets.items()
        ]

    filters = [topic.replace("planar", "+") for topic in PUBLISHED]
    return time_start(rig, port, launch, topics_of(COUNT) * len(fleets), filters)[0]


def schedule_of(times):
    return {"hours": {"for": "all", "timezone": "UTC", "times": times}}


def have_all_answered(watcher, volume, arrivals):
    for arrival, topic, payload in watcher.take():
        if payload == b"%d" % volume:
            arrivals.setdefault(topic, float(arrival))
    return len(arrivals) == COUNT


def milliseconds_until_all_have(watcher, volume, start):
    arrivals = {}
    condition = functools.partial(have_all_answered, watcher, volume, arrivals)
    wait_for(condition, "every display's state", pause=lambda: None)
    return (max(arrivals.values()) - start) * 1000


def reach():
    """One gateway takes a schedule's time and a group command in turns."""
    with Rig() as rig:
        _, port = rig.mosquitto()
        first = math.ceil(time.time()) + SECONDS_TO_START
        moments = [first + SECONDS_A_ROUND * each for each in range(ROUNDS)]
        volumes = itertools.cycle([41, 42])
        plan = list(zip(moments, volumes, strict=False))
        times = [
            {"at": f"{datetime.fromtimestamp(moment, UTC):%T}", "scene": str(volume)}
            for moment, volume in plan
        ]
        scenes = {str(volume): {"VOL": volume} for volume in (41, 42)}
        start_fleets(rig, port, {"planar": {"scenes": scenes, "schedules": schedule_of(times)}})
        sender = Client(rig, port)
        watcher = Watcher(rig, port, "planar/+/state/VOL", fields="%t %p")
        if time.time() > first - 10:
            raise RuntimeError("the gateway took too long to start")
        scheduled, commanded = [], []
        for moment, volume in plan:
            time.sleep(max(0, moment - 0.1 - time.time()))
            scheduled.append(milliseconds_until_all_have(watcher, volume, moment))
            time.sleep(max(0, moment + random.uniform(1.8, 2.2) - time.time()))
            start = time.time()
            sender.publish("planar/all/set/VOL", 50)
            commanded.append(milliseconds_until_all_have(watcher, 50, start))
        yardstick = "group command", median(commanded)
        yield Row("a schedule's time reaches 1,000", "ms", median(scheduled), 1.2, yardstick)


def at_rest():
    """Two gateways rest side by side. No time of the schedule comes meanwhile."""
    with Rig() as rig:
        _, port = rig.mosquitto()
        scenes = {
            "day": {"power": "ON", "input": "DP1", "brightness": 70},
            "night": {"power": "OFF"},
        }
        hour = datetime.now(UTC).hour
        times = [
            {"at": f"{(hour + later) % 24}:00", "scene": scene}
            for later, scene in [(2, "night"), (12, "day")]
        ]
        scheduled = {"scenes": scenes, "schedules": schedule_of(times)}
        gateways = start_fleets(rig, port, {"scheduled": scheduled, "plain": {}})
        # Polls that were planned during the start are up to 8 s away.
        time.sleep(8)
        samples = [percent_of_a_core(*gateways) for _ in range(3)]
        ours, plain = (sum(each) / len(each) for each in zip(*samples, strict=True))
        yield Row("CPU at rest, 1,000 with a schedule", "%", ours, 1.05, ("without", plain))


def both():
    yield from reach()
    yield from at_rest()
