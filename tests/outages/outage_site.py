"""A broker, a user and a gateway."""

import json

from harness.client import Listener
from harness.ports import HOST
from harness.programs import PLANAR2MQTT
from harness.waiting import PATIENCE


class Site:
    def __init__(self, rig, relay=None):
        self._rig = rig
        _, self._broker_port = rig.mosquitto()
        topics = "planar/gateway/main/availability", "planar/lobby/#"
        self.user = Listener(rig, self._broker_port, *topics)
        if relay:
            self._broker_port = relay(rig, self._broker_port).port
        self.gateway = None

    def configure(self, addresses, **settings):
        """`addresses` has each display's, by its id."""
        settings |= {
            "mqtt": {"url": f"mqtt://{HOST}:{self._broker_port}"},
            "displays": [{"id": name, "address": where} for name, where in addresses.items()],
        }
        self._rig.write("planar2mqtt.yaml", json.dumps(settings))

    def start(self, *arguments, wrapper=(), **options):
        command = PLANAR2MQTT, "run", "--config", self._rig.folder / "planar2mqtt.yaml"
        self.gateway = self._rig.start("gateway", *wrapper, *command, *arguments, **options)
        self.user.expect("planar/gateway/main/availability", "online", PATIENCE)

    def await_lobby(self, availability):
        self.user.expect("planar/lobby/availability", availability, PATIENCE)

    def await_control(self):
        """Return once a write to the lobby has worked."""
        self.await_lobby("online")
        self.user.wait_for(lambda: self.user.ask("lobby/set/BRI", "41")["ok"], "a write", PATIENCE)
