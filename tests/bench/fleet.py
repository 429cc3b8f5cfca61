"""The rows that take 1,000 displays and more."""

import functools
import random
import sys
import time
from dataclasses import dataclass
from statistics import median

from flow import start_flow
from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from subjects import SetToState, take_turns, volumes
from table import Row, percentile_99
from watcher import Watcher

PUBLISHED = "planar/+/state/+", "planar/+/availability", "planar/+/status", "homeassistant/#"
# The gateway's own discovery document.
TOPICS_OF_A_GATEWAY = 1
SECONDS_AT_REST = 20
# Longer than the gateway waits before it replaces a discovery document with a fuller one.
SECONDS_TO_SETTLE = 2.5


@dataclass
class Cost:
    start_up: float
    cpu: float
    memory: float
    group: float | None


def time_start_up(rig, port, start, filters, is_complete):
    """Return the program, the seconds until its last new topic or document, and its topics."""
    watcher = Watcher(rig, port, *filters)
    topics = set()
    started = finished = time.time()
    program = start()

    def has_settled():
        nonlocal finished
        for arrival, topic in watcher.take():
            if topic != b"watcher" and (topic not in topics or topic.endswith(b"/config")):
                topics.add(topic)
                finished = float(arrival)
        return is_complete(len(topics)) and time.time() - finished > SECONDS_TO_SETTLE

    wait_for(has_settled, "every topic to be published", 400, pause=lambda: None)
    watcher.end()
    return program, finished - started, len(topics)


@functools.cache
def topics_of_one_display():
    with Rig() as rig:
        _, port = rig.mosquitto()
        start = functools.partial(rig.gateway, [port], rig.displays(1))
        return time_start_up(rig, port, start, PUBLISHED, bool)[2] - TOPICS_OF_A_GATEWAY


def percent_of_a_core(program):
    cpu, clock = program.cpu_seconds(), time.monotonic()
    time.sleep(SECONDS_AT_REST)
    return 100 * (program.cpu_seconds() - cpu) / (time.monotonic() - clock)


def time_group_commands(rig, port, base_topic, count, commands=25):
    sender = Client(rig, port)
    watcher = Watcher(rig, port, f"{base_topic}/+/state/VOL", fields="%t %p")

    def have_all_answered(volume, arrivals):
        for arrival, topic, payload in watcher.take():
            if payload == b"%d" % volume:
                arrivals.setdefault(topic, float(arrival))
        return len(arrivals) == count

    for _, volume in zip(range(commands), volumes(), strict=False):
        time.sleep(random.uniform(0.2, 0.4))
        arrivals = {}
        start = time.time()
        sender.publish(f"{base_topic}/all/set/VOL", volume)
        condition = functools.partial(have_all_answered, volume, arrivals)
        wait_for(condition, "every member's state", pause=lambda: None)
        yield (max(arrivals.values()) - start) * 1000


def settled_gateway(rig, count, **settings):
    """Return the broker, its port, the gateway, and the seconds and topics of its start."""
    expected = count * topics_of_one_display() + TOPICS_OF_A_GATEWAY
    broker, port = rig.mosquitto()
    start = functools.partial(rig.gateway, [port], rig.displays(count), **settings)
    return broker, port, *time_start_up(rig, port, start, PUBLISHED, expected.__le__)


@functools.cache
def cost_of_gateway(count):
    with Rig() as rig:
        broker, port, gateway, start_up, expected = settled_gateway(rig, count)
        cpu = percent_of_a_core(gateway)
        group = median(time_group_commands(rig, port, "planar", count, 25 if count <= 1000 else 5))
        print(
            f"{count:,} displays: {expected:,} topics, {broker.peak_megabytes():,.0f} MB in"
            f" Mosquitto, {group:,.0f} ms for a command to all",
            file=sys.stderr,
        )
        return Cost(start_up, cpu, gateway.peak_megabytes(), group)


def cost_of_flow(count):
    with Rig() as rig:
        _, port = rig.mosquitto()
        start = functools.partial(start_flow, rig, port, rig.displays(count))
        flow, start_up, _ = time_start_up(rig, port, start, ["flow/+/state/+"], (4 * count).__le__)
        # The commands are timed first, so that Node.js has compiled the flow's code by the time
        # that its CPU use is measured.
        group = median(time_group_commands(rig, port, "flow", count))
        return Cost(start_up, percent_of_a_core(flow), flow.peak_megabytes(), group)


def thousand():
    ours, theirs = cost_of_gateway(1000), cost_of_flow(1000)
    yield Row("peak memory, 1,000 displays", "MB", ours.memory, 40, node_red=theirs.memory)
    yield Row("CPU at rest, 1,000 displays", "%", ours.cpu, 0.75, ("Node-RED", theirs.cpu))
    # The flow has four states a display to publish and no discovery, so it is no yardstick here.
    yield Row("start to all published, 1,000 displays", "s", ours.start_up, 10)
    yield Row("one command to a group of 1,000", "ms", ours.group, node_red=theirs.group)


def ten_thousand():
    small, large = cost_of_gateway(1000), cost_of_gateway(10_000)
    yield Row("peak memory, 10,000 displays", "MB", large.memory, 11, ("1,000", small.memory))
    yield Row("CPU at rest, 10,000 displays", "%", large.cpu, 11, ("1,000", small.cpu))
    yield Row("start-up, 10,000 displays", "s", large.start_up, 11, ("1,000", small.start_up))


def half_dead():
    expected = 1500 * topics_of_one_display() + 2 * TOPICS_OF_A_GATEWAY
    with Rig() as rig:
        _, port = rig.mosquitto()
        dead = rig.closed_ports(250) + rig.displays(250, "--fault", "silent")
        fleets = {"ailing": rig.displays(500) + dead, "healthy": rig.displays(1000)}

        def start():
            for base_topic, addresses in fleets.items():
                rig.gateway([port], addresses, base_topic)

        filters = [topic.replace("planar", "+") for topic in PUBLISHED]
        time_start_up(rig, port, start, filters, expected.__le__)
        subjects = [SetToState(rig, port, base_topic) for base_topic in fleets]
        ailing, healthy = take_turns(subjects, 1000, pause=(0, 0.01))
        for name, statistic in ("median", median), ("99th percentile", percentile_99):
            yardstick = "none dead", statistic(healthy)
            yield Row(f"half of 1,000 dead, {name}", "ms", statistic(ailing), 1, yardstick)
