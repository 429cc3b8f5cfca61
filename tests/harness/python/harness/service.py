"""A child process that can be stopped and started again, and keeps its files in one folder."""

import itertools
import os
import socket
import subprocess

from .waiting import PATIENCE, wait_for

# The tests have a network to themselves. Each worker counts through a range of its own, below the
# ports of outgoing connections, so a port stays free while its program restarts.
_worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
_ports = itertools.count(10000 + 1000 * _worker)


def unused_port():
    return next(_ports)


class Program:
    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        self._log = folder / "output.log"
        self._log.touch()
        self._process = None

    def log(self):
        """Return all that the program has printed, in this run and earlier ones."""
        return self._log.read_text(errors="replace")

    def stop(self):
        self._process.terminate()
        self._process.wait(PATIENCE)

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def _launch(self, *command):
        with self._log.open("a") as log:
            self._process = subprocess.Popen(
                [str(word) for word in command],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def _wait_for_port(self, port):
        def listening():
            assert self._process.poll() is None, f"{self.folder.name} ended:\n{self.log()}"
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_for(listening, f"{self.folder.name} to listen")
