"""The site that a release's configuration.yaml describes, with simulated displays."""

import os
import subprocess

from harness.client import Client
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT


class Site:
    def __init__(self, rig, folder):
        self.rig = rig
        self.folder = folder
        self.file = folder / "configuration.yaml"
        _, self.port = rig.mosquitto()
        self.http_port = unused_port()
        self.web_port = unused_port()
        self.addresses = {
            "lobby": self.display(1, "--model", "EP6524K"),
            "hall": self.display(2, "--model", "EP6504K"),
            "beam": self.display(3, "--profile", folder / "profile.json"),
        }
        self.variables = {name.upper(): address for name, address in self.addresses.items()} | {
            "BROKER": f"mqtt://{HOST}:{self.port}",
            "HTTP": f"{HOST}:{self.http_port}",
            "WEB": f"{HOST}:{self.web_port}",
        }

    def display(self, number, *options):
        """Each display has a fixed address, because the simulator makes a serial number from it."""
        address = f"127.78.0.{number}:2323"
        return self.rig.display(*options, "--warm-up", "200ms", address=address)[1]

    def start_gateway(self, file=None):
        command = PLANAR2MQTT, "run", "--config", file or self.file
        return self.rig.start("gateway", *command, env=os.environ | self.variables)

    def run(self, *arguments):
        return subprocess.run(
            [PLANAR2MQTT, *map(str, arguments)],
            env=os.environ | self.variables,
            capture_output=True,
            text=True,
            timeout=60,
        )

    def retained(self):
        client = Client(self.rig, self.port, "#")
        client.catch_up()
        return client.retained

    def masked(self, text):
        """Return the text with placeholders for what differs from one run to the next."""
        for name, value in self.variables.items():
            text = text.replace(value, name)
        return text.replace(str(self.folder), "FOLDER")
