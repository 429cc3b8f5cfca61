"""Prints the benchmark's table. It exits with 1 where a target is missed."""

import argparse
import os
import sys

import cloud
import cold_build
import fleet
import nats_cluster
import one_display
import page
import schedules
import store
from table import Row

PARTS = {
    "latency": one_display.latency,
    "quiet": one_display.quiet,
    "lossy": one_display.lossy,
    "full-read": one_display.full_read,
    "1000": fleet.thousand,
    "half-dead": fleet.half_dead,
    "fail-over": nats_cluster.fail_over,
    "10000": fleet.ten_thousand,
    "cloud": cloud.rate_limited,
    "slow-disk": store.slow_disk,
    "history": store.group,
    "year": store.year,
    "schedules": schedules.both,
    "page": page.size_and_speed,
    "open-pages": page.open_pages,
    "saving": page.saving,
    "scan": page.scan,
    "build": cold_build.both,
}
# The part 10000 includes this one.
SHORT_CUTS = {"everyday": fleet.everyday}


def main():
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    known = PARTS | SHORT_CUTS
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(known)}; else all")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(known):
        parser.error(f"no such part: {', '.join(unknown)}")

    print(f"{os.cpu_count()} cores, at a load of {os.getloadavg()[0]:.2f}", file=sys.stderr)
    rows = []
    try:
        for part in parts:
            print(f"Measuring {part}", file=sys.stderr)
            rows += known[part]()
    finally:
        print(Row.HEADING, *rows, sep="\n")
    return 0 if all(row.is_met() for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
