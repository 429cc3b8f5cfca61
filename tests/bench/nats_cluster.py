"""The rows that take a cluster of three NATS nodes."""

from statistics import median

from fail_over import time_recovery
from table import Row

KILLS = 5


def fail_over():
    for place, victim, target in (0, "the node in use", 15), (1, "a leader behind it", None):
        elections, _, recoveries = zip(*(time_recovery(place) for _ in range(KILLS)), strict=True)
        work = f"losing {victim}"
        yield Row(f"{work}, NATS's election, median", "s", median(elections))
        yield Row(f"{work}, recovery, median", "s", median(recoveries), target)
        yield Row(f"{work}, recovery, worst of {KILLS}", "s", max(recoveries), target)
