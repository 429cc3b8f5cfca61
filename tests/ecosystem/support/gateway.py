"""The program under test."""

import os
import subprocess

import yaml

from .program import Program

PLANAR2MQTT = os.environ["PLANAR2MQTT"]


class Gateway(Program):
    def __init__(self, folder, broker):
        super().__init__(folder)
        self._broker = broker

    def configure(self, *displays):
        configuration = {
            "name": self.folder.name,
            "mqtt": {"url": f"mqtt://127.0.0.1:{self._broker.port}"},
            "defaults": {"poll": "250ms"},
            "displays": list(displays),
        }
        (self.folder / "gateway.yaml").write_text(yaml.safe_dump(configuration))

    def start(self):
        self._launch(PLANAR2MQTT, "run", "--config", "gateway.yaml")

    def home_assistant_yaml(self, *options):
        command = [PLANAR2MQTT, "homeassistant", "--config", "gateway.yaml", *options]
        return subprocess.check_output(command, cwd=self.folder, text=True)
