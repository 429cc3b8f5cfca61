"""The rows for the store: what it costs a command, and how fast a year of it is read."""

import contextlib
import functools
import itertools
import json
import os
import random
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from unittest import mock

from harness.client import Client
from harness.programs import PLANAR2MQTT, output_of
from harness.rig import Rig
from harness.waiting import wait_for
from one_display import start_gateway
from starting import PUBLISHED, time_start, topics_of
from subjects import Floor, SetToState, state_of, take_turns
from table import Row, percentile_99
from watcher import Watcher

DAY_MS = 86_400_000
YEAR_MS = 365 * DAY_MS


def slow_disk():
    with Rig() as rig:
        library = rig.folder / "slow_sync.so"
        output_of("cc", "-shared", "-fPIC", "-o", library, Path(__file__).parent / "slow_sync.c")
        _, port = rig.mosquitto()
        addresses = rig.displays(2)
        with mock.patch.dict(os.environ, LD_PRELOAD=str(library)):
            start_gateway(rig, port, addresses[:1])
        subjects = [SetToState(rig, port, "planar"), Floor(rig, port, addresses[1])]
        ours, least = take_turns(subjects, 1000, pause=(0, 0.01))
        floor = "floor", median(least)
        yield Row("set to state, median, each sync taking 1 s", "ms", median(ours), 1.05, floor)
        yield Row("the same, worst of 1,000", "ms", max(ours))


class GroupCommand:
    """Mutes or unmutes 1,000 displays. Unlike a run of volumes, each is an event at once."""

    def __init__(self, rig, port, base_topic):
        self._set, self._values = f"{base_topic}/all/set/MUT", itertools.cycle([b"ON", b"OFF"])
        self._sender = Client(rig, port)
        self._watcher = Watcher(rig, port, f"{base_topic}/+/state/MUT")

    def sample(self):
        time.sleep(random.uniform(0.2, 0.4))
        arrivals, start = [], time.time()
        self._sender.publish(self._set, next(self._values))

        def have_all_answered():
            arrivals.extend(float(at) for at, topic in self._watcher.take() if topic != b"watcher")
            return len(arrivals) == 1000

        wait_for(have_all_answered, "every member's state", pause=lambda: None)
        return max(arrivals) - start


def group():
    """The two gateways take turns. Each has the other's work to bear, which favours neither."""
    with Rig() as rig:
        _, port = rig.mosquitto()
        histories = {"kept": "400d", "unkept": 0}

        def start():
            for base_topic, history in histories.items():
                settings = state_of(rig, base_topic) | {"history": history}
                rig.gateway([port], rig.displays(1000), base_topic, **settings)

        filters = [topic.replace("planar", "+") for topic in PUBLISHED]
        time_start(rig, port, start, 2 * topics_of(1000), filters)
        subjects = [GroupCommand(rig, port, base_topic) for base_topic in histories]
        kept, unkept = take_turns(subjects, 60, pause=(1, 1.5))
        yardstick = "no history", median(unkept)
        yield Row("muting a group of 1,000", "ms", median(kept), 1.1, yardstick)


def fill_with_a_year(file):
    """Ten million events, of 1,000 displays in turn, and four statuses a day for each."""
    start = int(time.time() * 1000) - YEAR_MS
    counting = "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {})"
    quarter = DAY_MS // 4
    with contextlib.closing(sqlite3.connect(file)) as database:
        database.executescript(f"""
            PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -1000000;
            DELETE FROM events; DELETE FROM spans; UPDATE gateway SET age = {YEAR_MS};
            {counting.format(10_000_000)}
            INSERT INTO events (age, time, id, kind, command, old, new, source, sender)
              SELECT i * {YEAR_MS} / 10000000, {start} + i * {YEAR_MS} / 10000000,
                'd' || (i % 1000), 'change', 'VOL', i % 97, i % 89, 'web', '192.0.2.7' FROM n;
            {counting.format(1000 * 365 * 4)}
            INSERT INTO spans (age, id, status, began, ended)
              SELECT i / 1000 * {quarter}, 'd' || (i % 1000), iif(i / 1000 % 2, 'on', 'standby'),
                {start} + i / 1000 * {quarter}, {start} + (i / 1000 + 1) * {quarter} FROM n;
            PRAGMA journal_mode = WAL;""")


def seconds_to_list(state, count, *words):
    start = time.perf_counter()
    text = output_of(PLANAR2MQTT, *words, "--state-dir", state, "--json")
    seconds = time.perf_counter() - start
    if len(json.loads(text)) < count:
        raise RuntimeError(f"{words} gave too few rows")
    return seconds


def year():
    with Rig() as rig:
        _, port = rig.mosquitto()
        addresses, settings = rig.displays(1000), state_of(rig)
        state = Path(settings["state_dir"])
        first = start_gateway(rig, port, addresses[:1])
        first.terminate()
        first.wait()
        fill_with_a_year(state / "planar2mqtt.db")
        time_start(rig, port, lambda: rig.gateway([port], addresses, **settings), topics_of(1000))
        yield Row(
            "the file, with ten million events",
            "MB",
            (state / "planar2mqtt.db").stat().st_size / 1e6,
        )

        ids = [f"d{number}" for number in random.sample(range(1000), 21)]
        whole = [seconds_to_list(state, 10_000, "history", each) * 1000 for each in ids]
        yield Row("one display's history, all 10,000 events", "ms", median(whole), 100)
        report = functools.partial(seconds_to_list, state, 1000, "report")
        yield Row("a month's report of 1,000", "s", median(report() for _ in range(5)), 5)

        subject, quiet, meanwhile = SetToState(rig, port, "planar"), [], []
        with ThreadPoolExecutor(1) as pool:
            while len(meanwhile) < 1000:
                before = len(meanwhile)
                command = [PLANAR2MQTT, "report", "--state-dir", state, "--csv"]
                reporting = pool.submit(output_of, *command)
                while not reporting.done():
                    meanwhile += next(iter(take_turns([subject], 1, pause=(0, 0.01))))
                reporting.result()
                quiet += next(iter(take_turns([subject], len(meanwhile) - before, pause=(0, 0.01))))
        yield Row(
            "set to state during a report, median",
            "ms",
            median(meanwhile),
            1.05,
            ("no report", median(quiet)),
        )
        yield Row(
            "the same, 99th percentile",
            "ms",
            percentile_99(meanwhile),
            yardstick=("no report", percentile_99(quiet)),
        )
