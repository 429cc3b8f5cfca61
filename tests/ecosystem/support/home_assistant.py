"""Home Assistant, worked through the same HTTP and WebSocket interfaces as its pages use."""

import itertools
import json
import re
from pathlib import Path

import requests
import websocket
import yaml
from harness.ports import unused_port
from harness.service import Service
from harness.waiting import PATIENCE, wait_for, wait_until_equal

# Complaints in Home Assistant's log that come from the way in which the tests run it.
UNRELATED_COMPLAINTS = [
    "Skipping pip installation",
    "zlib_ng and isal are not available",
    "does not have any enabled IPv4 addresses",
    "Error loading libturbojpeg",
]


class HomeAssistant(Service):
    def __init__(self, rig, folder, python, broker, more_configuration=""):
        super().__init__(rig, folder)
        self.port = unused_port()
        self.foreseen_complaints = []
        self._python = python
        self._broker = broker
        self._sockets = {}
        self._message_ids = itertools.count(1)
        (folder / "configuration.yaml").write_text(
            f"http: {{server_host: 127.0.0.1, server_port: {self.port}}}\n{more_configuration}"
        )
        # Home Assistant sends every page to its first-run questions until those count as answered.
        (folder / ".storage").mkdir()
        done = {"done": ["user", "core_config", "analytics", "integration"]}
        onboarding = {"version": 4, "key": "onboarding", "data": done}
        (folder / ".storage/onboarding").write_text(json.dumps(onboarding))

    def start(self):
        launcher = Path(__file__).with_name("launch_home_assistant.py")
        self._launch(self._python, "-P", launcher, port=self.port)
        wait_for(lambda: (self.folder / "tokens.json").exists(), "the access tokens")
        self._sockets = {user: self._log_in(user) for user in ("owner", "guest")}
        wait_until_equal(lambda: self.ask("get_config")["state"], "RUNNING", "Home Assistant")
        self.version = tuple(map(int, self.ask("get_config")["version"].split(".")))
        # From 2026.12, Home Assistant goes back to its default port unless ours is confirmed.
        if self.version >= (2026, 12) and self.ask("http/config")["pending"]:
            self.ask("http/config/promote")

    def add_mqtt_integration(self):
        form = self._http("POST", "config/config_entries/flow", {"handler": "mqtt"})
        answers = {"broker": "127.0.0.1", "port": self._broker.port}
        if any(field["name"] == "other_settings" for field in form["data_schema"]):
            answers["other_settings"] = {"set_client_cert": False, "set_ca_cert": "off"}
        outcome = self._http("POST", f"config/config_entries/flow/{form['flow_id']}", answers)
        self._mqtt_entry = outcome["result"]["entry_id"]

    def install_printed_yaml(self, text):
        """Load the media players as the manual says, and return the dashboard."""
        players, dashboard = text.split("\n---\n")
        (self.folder / "planar.yaml").write_text(players)
        with (self.folder / "configuration.yaml").open("a") as configuration:
            configuration.write("homeassistant: {packages: {planar: !include planar.yaml}}\n")
        self.stop()
        self.start()
        return yaml.safe_load(dashboard)

    def ask(self, kind, user="owner", **fields):
        socket = self._sockets[user]
        socket.send(json.dumps({"id": next(self._message_ids), "type": kind, **fields}))
        reply = json.loads(socket.recv())
        assert reply["success"], f"{kind} {fields}: {reply['error']}"
        return reply["result"]

    def act(self, action, entity_id, **data):
        """Perform an action as a user who is no administrator, as on a wall tablet."""
        domain, service = action.split(".")
        data["entity_id"] = entity_id
        self.ask("call_service", "guest", domain=domain, service=service, service_data=data)

    def states(self):
        return {state["entity_id"]: state["state"] for state in self.ask("get_states")}

    def state(self, entity_id):
        return self._http("GET", f"states/{entity_id}").get("state")

    def set_state(self, entity_id, state):
        """Stand in for an integration that is not installed."""
        self._http("POST", f"states/{entity_id}", {"state": state})

    def attributes(self, entity_id):
        return self._http("GET", f"states/{entity_id}").get("attributes", {})

    def wait_for_state(self, entity_id, expected):
        wait_until_equal(lambda: self.state(entity_id), expected, entity_id)

    def history(self):
        """Return every (entity id, state) there has been, across restarts."""
        lines = (self.folder / "states.jsonl").read_text().split("\n")[:-1]
        return [tuple(json.loads(line)) for line in lines]

    def devices(self, display_id):
        return self.devices_identified_as(f"planar_{display_id}")

    def devices_identified_as(self, name):
        identifier = ["mqtt", name]
        devices = self.ask("config/device_registry/list")
        return [device for device in devices if identifier in device["identifiers"]]

    def entities(self, display_id):
        """Return a display's registry entries, by the end of their unique ids, such as `vol`."""
        device_ids = [device["id"] for device in self.devices(display_id)]
        return {
            entity["unique_id"].removeprefix(f"planar_{display_id}_"): entity
            for entity in self.ask("config/entity_registry/list")
            if entity["device_id"] in device_ids
        }

    def enable(self, entities):
        for entity in entities:
            if entity["disabled_by"]:
                self.customise(entity["entity_id"], disabled_by=None)
        self._http("POST", f"config/config_entries/entry/{self._mqtt_entry}/reload")

    def customise(self, entity_id, **changes):
        self.ask("config/entity_registry/update", entity_id=entity_id, **changes)

    def complaints(self):
        """Return the warnings and errors in the log that may be the gateway's fault."""
        excused = UNRELATED_COMPLAINTS + self.foreseen_complaints
        return [
            record[:500]
            for record in re.split(r"\n(?=\d{4}-\d\d-\d\d )", self.log())
            if re.search(" (WARNING|ERROR|CRITICAL) ", record)
            and not any(text in record for text in excused)
        ]

    def cpu_seconds(self):
        return self._runs[-1].cpu_seconds()

    def megabytes(self):
        return self._runs[-1].memory_info().rss / 1e6

    def token(self, user):
        return json.loads((self.folder / "tokens.json").read_text())[user]

    def _log_in(self, user):
        url = f"ws://127.0.0.1:{self.port}/api/websocket"
        socket = websocket.create_connection(url, PATIENCE, skip_utf8_validation=True)
        socket.recv()
        socket.send(json.dumps({"type": "auth", "access_token": self.token(user)}))
        assert json.loads(socket.recv())["type"] == "auth_ok"
        return socket

    def _http(self, method, path, body=None):
        response = requests.request(
            method,
            f"http://127.0.0.1:{self.port}/api/{path}",
            json=body,
            headers={"Authorization": f"Bearer {self.token('owner')}"},
            timeout=PATIENCE,
        )
        assert response.status_code in (200, 201, 404), response.text
        return response.json()
