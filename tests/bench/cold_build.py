"""How long a user waits for `deploy/build`, beside the last release's."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from table import Row

ROOT = Path(__file__).parents[2]
RELEASE = "4d4e65a"


def build(commit):
    """Return the seconds, and the peak megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        began = time.monotonic()
        with subprocess.Popen(
            ["deploy/build"],
            cwd=folder,
            env=os.environ | {"CCACHE_DISABLE": "1"},
            stdout=subprocess.DEVNULL,
        ) as program:
            _, status, usage = os.wait4(program.pid, 0)
        if status != 0:
            raise RuntimeError(f"{commit} did not build")
        return time.monotonic() - began, usage.ru_maxrss * 1024 / 1e6


def both():
    (theirs, _), (ours, megabytes) = build(RELEASE), build("HEAD")
    yield Row("a cold `deploy/build`", "s", ours, 1, (RELEASE, theirs))
    yield Row("the largest compiler's peak memory", "MB", megabytes, 1000)
