"""The program under test, and running it or any other."""

import contextlib
import os
import subprocess
from pathlib import Path

import psutil

from .ports import is_listening
from .waiting import wait_for

ROOT = Path(__file__).resolve().parents[4]
PLANAR2MQTT = os.environ.get("PLANAR2MQTT", ROOT / "build/planar2mqtt")


def output_of(*command, **options):
    """Return both streams of a command that must succeed."""
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


class Program(psutil.Popen):
    def __init__(self, command, log_file, **options):
        self.log_file = log_file
        with log_file.open("w") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log} | options
            super().__init__([str(word) for word in command], **options)

    def log(self):
        return self.log_file.read_text(errors="replace")

    def wait_for_port(self, port):
        def is_open():
            assert self.poll() is None, f"{self.log_file.stem} ended:\n{self.log()}"
            return is_listening(port)

        wait_for(is_open, f"{self.log_file.stem} to listen")

    def cpu_seconds(self):
        # This reads schedstat, because psutil's cpu_times() counts in steps of 10 ms.
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def peak_megabytes(self):
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6

    def end(self):
        if self.poll() is None:
            for process in [*self.children(recursive=True), self]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.wait()
