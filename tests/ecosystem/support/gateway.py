"""The program under test."""

import signal
import subprocess

import yaml
from harness.programs import PLANAR2MQTT
from harness.service import Service


class Gateway(Service):
    def __init__(self, rig, folder, broker):
        super().__init__(rig, folder)
        self._broker = broker

    def configure(self, *displays, snapshot=False, **sections):
        configuration = {
            "name": self.folder.name,
            "mqtt": {"url": f"mqtt://127.0.0.1:{self._broker.port}", "snapshot": snapshot},
            "defaults": {"poll": "250ms"},
            "displays": list(displays),
            **sections,
        }
        (self.folder / "gateway.yaml").write_text(yaml.safe_dump(configuration))

    def start(self):
        self._runs.append(self._rig.run_gateway(self.folder / "gateway.yaml"))

    def reload(self):
        self._runs[-1].send_signal(signal.SIGHUP)

    def home_assistant_yaml(self, *options):
        return self.output_of("homeassistant", *options)

    def output_of(self, subcommand, *options):
        command = [PLANAR2MQTT, subcommand, "--config", "gateway.yaml", *options]
        return subprocess.check_output(command, cwd=self.folder, text=True)
