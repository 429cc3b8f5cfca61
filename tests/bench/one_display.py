"""The rows that take one display."""

import json
import re
import time
from statistics import median

from flow import start_flow
from harness.client import Client
from harness.rig import Rig
from subjects import Floor, SetToState, state_of, take_turns
from table import Row, percentile_99


def start_gateway(rig, port, addresses, **settings):
    gateway = rig.gateway([port], addresses, **state_of(rig), **settings)
    Client(rig, port, "planar/d0/availability").expect("planar/d0/availability", "online")
    return gateway


def start_subjects(rig):
    """Return the two programs, and the subjects for them and the floor, warmed up."""
    _, port = rig.mosquitto()
    addresses = rig.displays(3)
    programs = start_gateway(rig, port, addresses[:1]), start_flow(rig, port, addresses[1:2])
    subjects = [SetToState(rig, port, base_topic) for base_topic in ("planar", "flow")]
    subjects.append(Floor(rig, port, addresses[2]))
    take_turns(subjects, 100, pause=(0, 0))
    return programs, subjects


def latency():
    with Rig() as rig:
        (gateway, flow), subjects = start_subjects(rig)
        ours, theirs, least = take_turns(subjects, 1000, pause=(0, 0.01))
        floor = "floor", median(least)
        yield Row("set to state, median", "ms", median(ours), 1.05, floor, median(theirs))
        yield Row(
            "set to state, 99th percentile",
            "ms",
            percentile_99(ours),
            2,
            floor,
            percentile_99(theirs),
        )
        memory = gateway.peak_megabytes()
        yield Row("peak memory, 1 display", "MB", memory, 15, node_red=flow.peak_megabytes())


def quiet():
    with Rig() as rig:
        ours, theirs, least = take_turns(start_subjects(rig)[1], 60, pause=(1, 2))
        floor = "floor", median(least)
        yield Row("worst of 60, each after quiet", "ms", max(ours), 2.5, floor, max(theirs))


def lossy():
    with Rig() as rig:
        _, port = rig.mosquitto()
        for base_topic, faults in ("lossy", ["--fault", "lose=2"]), ("clean", []):
            rig.gateway([port], rig.displays(1, *faults), base_topic)
            online = f"{base_topic}/d0/availability"
            Client(rig, port, online).expect(online, "online")
        subjects = [SetToState(rig, port, base_topic) for base_topic in ("lossy", "clean")]
        ours, clean = take_turns(subjects, 1000, pause=(0, 0.01))
        yardstick = "clean line", median(clean)
        yield Row("set to state, median, 2% of replies lost", "ms", median(ours), 1.2, yardstick)


def time_full_reads(rig, port, count):
    sender, receiver = Client(rig, port), Client(rig, port, "planar/d0/result")
    for _ in range(count):
        start = time.perf_counter()
        sender.publish("planar/d0/get")
        result = receiver.wait_for(
            lambda: receiver.latest.pop("planar/d0/result", None), "a result"
        )
        yield (time.perf_counter() - start) * 1000
        if not json.loads(result)["ok"]:
            raise RuntimeError(f"the read failed: {result}")


def wire_time_of_full_read():
    """Return the ms that a full read's bytes take on the wire, from the simulator's trace.

    A frame that the gateway repeats is counted once.
    """
    with Rig() as rig:
        _, port = rig.mosquitto()
        simulator, addresses = rig.simulator(1, "--trace")
        start_gateway(rig, port, addresses)
        before = len(simulator.log())
        list(time_full_reads(rig, port, 1))
        frame = r"((?:[0-9A-F]{2} )+)"
        exchanges = dict(re.findall(f"< {frame}.*\n.*> {frame}", simulator.log()[before:]))
        # A byte is ten bits with its start and stop.
        return len("".join([*exchanges, *exchanges.values()]).split()) * 10 / 19200 * 1000


def full_read():
    wire = "wire", wire_time_of_full_read()
    with Rig() as rig:
        _, port = rig.mosquitto()
        start_gateway(rig, port, rig.displays(1))
        yield Row("reading every setting", "ms", median(time_full_reads(rig, port, 7)), 1.1, wire)
