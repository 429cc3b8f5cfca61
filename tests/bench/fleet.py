"""The rows that take 1,000 displays and more."""

import functools
import random
import re
import time
from statistics import median

import bare
from flow import start_flow
from harness.client import Client
from harness.ports import HOST, unused_port
from harness.rig import Rig
from harness.waiting import wait_for
from harness.web import fetch
from starting import PUBLISHED, commands_meanwhile, time_start, topics_of, watch_until
from subjects import Floor, SetToState, state_of, take_turns, volumes
from table import Row, percentile_99
from topic_watcher import TopicWatcher
from watcher import Watcher

SECONDS_AT_REST = 20


class Site:
    """A broker, simulated displays, and a gateway that has yet to start."""

    def __init__(self, rig, count, states="all"):
        self.rig, self.count, self.states = rig, count, states
        self.broker, self.port = rig.mosquitto()
        self.addresses = rig.displays(count)
        self.simulators = rig.programs("simulator")
        self.gateway = None
        self._monitoring = unused_port()

    def start(self, **settings):
        if self.states != "all":
            settings["defaults"] = {"states": self.states}

        def launch():
            http = {"listen": f"{HOST}:{self._monitoring}"}
            return self.rig.gateway(
                [self.port], self.addresses, http=http, **state_of(self.rig), **settings
            )

        self.gateway, start = time_start(
            self.rig, self.port, launch, topics_of(self.count, self.states)
        )
        return start

    def exchanges(self):
        _, metrics = fetch(self._monitoring, "/metrics")
        return int(re.search(r"\nplanar2mqtt_exchanges_total (\d+)", metrics)[1])

    def at_rest(self, *bare_loops):
        """Return the percent of a core that the gateway takes, and each bare loop."""
        # Polls that were planned during the start are up to 8 s away.
        time.sleep(8)
        before = self.exchanges()
        ours, *theirs = percent_of_a_core(self.gateway, *bare_loops)
        rate = (self.exchanges() - before) / self.count / SECONDS_AT_REST
        if rate < bare.FAST_POLLS_A_SECOND:
            raise RuntimeError(f"the gateway made only {rate:.2f} polls a second for each display")
        # A bare loop spreads the slow poll's frames evenly, and the gateway sends some in bunches.
        return ours, *(each * rate / bare.polls_a_second() for each in theirs)

    def cpu_seconds(self):
        return {
            "gateway": self.gateway.cpu_seconds() if self.gateway else 0,
            "broker": self.broker.cpu_seconds(),
            "simulators": sum(each.cpu_seconds() for each in self.simulators),
        }

    def rows_of_cpu_since(self, before):
        for name, seconds in self.cpu_seconds().items():
            work = f"CPU time of the start, {self.count:,} displays, `{self.states}`: {name}"
            yield Row(work, "s", seconds - before[name])


def percent_of_a_core(*programs):
    before, clock = [each.cpu_seconds() for each in programs], time.monotonic()
    time.sleep(SECONDS_AT_REST)
    used = [each.cpu_seconds() - cpu for each, cpu in zip(programs, before, strict=True)]
    return [100 * cpu / (time.monotonic() - clock) for cpu in used]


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


def cost_of_flow(count):
    """Return the ms of a group command, the percent of a core at rest, and the peak megabytes."""
    with Rig() as rig:
        _, port = rig.mosquitto()
        watcher = TopicWatcher(rig, port, "flow/+/state/+")
        flow = start_flow(rig, port, rig.displays(count))
        wait_for(lambda: len(watcher.arrivals) == 4 * count, "the flow's states", 120)
        watcher.end()
        # The commands are timed first, so that Node.js has compiled the flow's code by the time
        # that its CPU use is measured.
        group = median(time_group_commands(rig, port, "flow", count))
        return group, *percent_of_a_core(flow), flow.peak_megabytes()


@functools.cache
def starts_of_a_thousand():
    """Return the median seconds of the gateway's start and of the floor, from turns at each."""
    ours, least = [], []
    for _ in range(3):
        with Rig() as rig:
            ours.append(Site(rig, 1000).start().whole)
        least.append(bare.time_bare_start(1000))
    return median(ours), median(least)


def thousand():
    whole, floor = starts_of_a_thousand()
    yield Row("whole start, 1,000 displays", "s", whole, 2, ("floor", floor))
    with Rig() as rig:
        site = Site(rig, 1000)
        before = site.cpu_seconds()
        site.start()
        yield from site.rows_of_cpu_since(before)
        group = median(time_group_commands(rig, site.port, "planar", 1000))
        cpu, least = site.at_rest(bare.start_polling(rig, 1000))
        memory = site.gateway.peak_megabytes()
    their_group, their_cpu, their_memory = cost_of_flow(1000)
    yield Row("CPU at rest, 1,000 displays", "%", cpu, 1.3, ("bare loop", least), their_cpu)
    yield Row("peak memory, 1,000 displays", "MB", memory, 32, node_red=their_memory)
    yield Row("one command to a group of 1,000", "ms", group, 0.7, ("Node-RED", their_group))


def floor_of_a_command():
    with Rig() as rig:
        _, port = rig.mosquitto()
        [samples] = take_turns([Floor(rig, port, *rig.displays(1))], 200, pause=(0, 0.01))
        return "floor", median(samples)


def rows_of_commands(work, samples, end, floor):
    """Leaves out the commands of the quiet time that showed the start to be over."""
    times = [ms for began, ms in samples if began < end]
    yield Row(f"set to state {work}, 99th percentile", "ms", percentile_99(times), 5, floor)
    yield Row(f"set to state {work}, worst of {len(times):,}", "ms", max(times))


def ten_thousand():
    count, floor, (small, _) = 10_000, floor_of_a_command(), starts_of_a_thousand()
    with Rig() as rig:
        site = Site(rig, count)
        before = site.cpu_seconds()
        with commands_meanwhile(site.port, count) as samples:
            began = time.time()
            start = site.start()
        yield Row("status and POW, 10,000 displays", "s", start.power, 10)
        yield Row("the same, within the whole start", "s", start.power, 0.2, ("whole", start.whole))
        yield Row("input, volume and discovery, 10,000 displays", "s", start.everyday)
        yield Row("whole start, 10,000 displays", "s", start.whole, 11, ("1,000", small))
        yield from site.rows_of_cpu_since(before)
        yield from rows_of_commands("during the start", samples, began + start.whole, floor)
        yield Row("CPU at rest, 10,000 displays", "%", *site.at_rest())
        group = median(time_group_commands(rig, site.port, "planar", count, 5))
        yield Row("one command to a group of 10,000", "ms", group)
        with_all = start.whole, site.broker.peak_megabytes()
        yield Row("Mosquitto's peak memory, 10,000 displays", "MB", with_all[1])
        yield from after_a_restart_of_the_broker(site, floor)
        memory = site.gateway.peak_megabytes()

        site.gateway.end()
        start = site.start()
        yield Row("status and POW after a restart, 10,000 displays", "s", start.power, 10)
        yield Row("whole start after a restart, 10,000 displays", "s", start.whole)
        memory = max(memory, site.gateway.peak_megabytes())
        yield Row("peak memory, 10,000 displays", "MB", memory, 200)
    yield from everyday(*with_all)


def everyday(seconds_with_all=None, megabytes_with_all=None):
    """By itself, it has no figures for `all` to be compared with."""
    count, floor, small = 10_000, floor_of_a_command(), []
    for _ in range(3):
        with Rig() as rig:
            small.append(Site(rig, 1000, "everyday").start().whole)
    with Rig() as rig:
        site = Site(rig, count, "everyday")
        before = site.cpu_seconds()
        with commands_meanwhile(site.port, count) as samples:
            began = time.time()
            whole = site.start().whole
        work = "whole start, 10,000 displays, `everyday`"
        yield Row(work, "s", whole, 11, ("1,000", median(small)))
        memory = "Mosquitto's peak memory, `everyday`", "MB", site.broker.peak_megabytes()
        if seconds_with_all:
            yield Row("the same", "s", whole, 0.2, ("`all`", seconds_with_all))
        yield Row(*memory, 0.2, ("`all`", megabytes_with_all)) if seconds_with_all else Row(*memory)
        yield from site.rows_of_cpu_since(before)
        yield from rows_of_commands("during that start", samples, began + whole, floor)
        yield Row("CPU at rest, 10,000 displays, `everyday`", "%", *site.at_rest())
        yield Row("peak memory, 10,000 displays, `everyday`", "MB", site.gateway.peak_megabytes())


def after_a_restart_of_the_broker(site, floor):
    site.broker.end()
    site.broker, _ = site.rig.mosquitto(port=site.port)
    began = time.time()
    # The gateway may publish a few topics before the watcher has subscribed.
    watcher = TopicWatcher(site.rig, site.port, *PUBLISHED, replay=True)
    with commands_meanwhile(site.port, site.count) as samples:
        seconds = watch_until(watcher, began, topics_of(site.count)).whole
    yield Row("publishing 10,000 displays again", "s", seconds)
    yield from rows_of_commands("meanwhile", samples, began + seconds, floor)


def half_dead():
    with Rig() as rig:
        _, port = rig.mosquitto()
        dead = rig.closed_ports(250) + rig.displays(250, "--fault", "silent")
        fleets = {"ailing": rig.displays(500) + dead, "healthy": rig.displays(1000)}

        def start():
            for base_topic, addresses in fleets.items():
                rig.gateway([port], addresses, base_topic)

        filters = [topic.replace("planar", "+") for topic in PUBLISHED]
        time_start(rig, port, start, topics_of(500) + topics_of(1000), filters)
        subjects = [SetToState(rig, port, base_topic) for base_topic in fleets]
        ailing, healthy = take_turns(subjects, 1000, pause=(0, 0.01))
        for name, statistic in ("median", median), ("99th percentile", percentile_99):
            yardstick = "none dead", statistic(healthy)
            yield Row(f"half of 1,000 dead, {name}", "ms", statistic(ailing), 1, yardstick)
