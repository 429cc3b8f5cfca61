"""A program that a test stops and starts again, with one folder and one log for all its runs."""

from .waiting import PATIENCE


class Service:
    """A subclass has a `start`, which calls `_launch` or appends a rig's program to `_runs`."""

    def __init__(self, rig, folder):
        folder.mkdir()
        self.folder = folder
        self._rig = rig
        self._runs = []

    def log(self):
        return "".join(run.log() for run in self._runs)

    def stop(self):
        self._runs[-1].terminate()
        self._runs[-1].wait(PATIENCE)

    def kill(self):
        self._runs[-1].end()

    def _launch(self, *command, port):
        self._runs.append(self._rig.start(self.folder.name, *command, cwd=self.folder))
        self._runs[-1].wait_for_port(port)
