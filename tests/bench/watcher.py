"""Receives a fleet's messages through mosquitto_sub, since a client in Python can't keep up."""

import os
import select
import subprocess
import time

from harness.client import Client
from harness.ports import HOST
from harness.waiting import wait_for


class Watcher:
    def __init__(self, rig, port, *filters, fields="%t"):
        command = ["mosquitto_sub", "-h", HOST, "-p", port, "-R", "-F", f"%U {fields}"]
        for topic in (*filters, "watcher"):
            command += ["-t", topic]
        self._program = rig.start("watcher", *command, stdout=subprocess.PIPE)
        self._partial_line = b""
        sender = Client(rig, port)
        wait_for(self.take, "mosquitto_sub to subscribe", pause=lambda: sender.publish("watcher"))

    def take(self):
        """Return the messages since the last call, each as its time of arrival and its fields."""
        # Waking for each line would take a core from those that are being measured.
        time.sleep(0.005)
        pipe = self._program.stdout
        if not select.select([pipe], [], [], 0)[0]:
            return []
        text = self._partial_line + os.read(pipe.fileno(), 1 << 20)
        *lines, self._partial_line = text.split(b"\n")
        return [line.split(b" ") for line in lines]

    def end(self):
        self._program.end()
