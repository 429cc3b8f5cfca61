"""The program under test."""

import subprocess

import yaml
from harness.programs import PLANAR2MQTT
from harness.service import Service


class Gateway(Service):
    def __init__(self, rig, folder, broker):
        super().__init__(rig, folder)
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
        self._runs.append(self._rig.run_gateway(self.folder / "gateway.yaml"))

    def home_assistant_yaml(self, *options):
        command = [PLANAR2MQTT, "homeassistant", "--config", "gateway.yaml", *options]
        return subprocess.check_output(command, cwd=self.folder, text=True)
