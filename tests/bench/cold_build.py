"""How long a user waits for `deploy/build`, beside the last release's."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from table import Row

ROOT = Path(__file__).parents[2]
RELEASE = "4d4e65a"
# A child starts with its parent's peak, and this process is large after the other parts.
WITH_PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def build(commit):
    """Return the seconds, and the peak megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        began = time.monotonic()
        printed = subprocess.check_output(
            [sys.executable, "-c", WITH_PEAK_MEMORY, "deploy/build"],
            cwd=folder,
            env=os.environ | {"CCACHE_DISABLE": "1"},
        )
        return time.monotonic() - began, int(printed.split()[-1]) * 1024 / 1e6


def both():
    (theirs, _), (ours, megabytes) = build(RELEASE), build("HEAD")
    yield Row("a cold `deploy/build`", "s", ours, 1, (RELEASE, theirs))
    yield Row("the largest compiler's peak memory", "MB", megabytes, 1000)
