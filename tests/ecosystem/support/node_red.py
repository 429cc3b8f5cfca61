"""Node-RED, worked through the same HTTP and WebSocket interfaces as its editor uses."""

import json
import os
import shutil
import threading
from pathlib import Path

import requests
import websocket
from harness.ports import unused_port
from harness.programs import ROOT
from harness.service import Service
from harness.waiting import PATIENCE, wait_for

FLOWS = ROOT / "deploy/node-red"


class NodeRed(Service):
    def __init__(self, rig, folder, broker):
        super().__init__(rig, folder)
        self._broker = broker
        self._port = unused_port()
        self._events = []
        self._nodes = []

    def start(self):
        shutil.copy(Path(__file__).with_name("node_red_settings.js"), self.folder / "settings.js")
        options = ["--userDir", self.folder, "--port", self._port]
        self._launch("node", os.environ["NODE_RED"], *options, port=self._port)
        wait_for(lambda: "Started flows" in self.log(), "Node-RED to start")
        editor = websocket.WebSocketApp(
            f"ws://127.0.0.1:{self._port}/comms",
            on_open=lambda socket: socket.send(json.dumps({"subscribe": "notification/#"})),
            on_message=lambda _, text: self._events.extend(json.loads(text)),
        )
        threading.Thread(target=editor.run_forever, daemon=True).start()
        wait_for(lambda: self._events, "Node-RED's first event")

    def deploy(self, file, clock=""):
        """Deploy a shipped flow, changing only the broker's address."""
        self._nodes = json.loads((FLOWS / file).read_text())
        for node in self._nodes:
            if node["type"] == "mqtt-broker":
                node.update(broker="127.0.0.1", port=self._broker.port)
        self._events.clear()
        self._post("flows", self._nodes, {"X-Clock": clock})
        clients = [node["id"] for node in self._nodes if "topic" in node and "broker" in node]
        wait_for(lambda: all(map(self._is_connected, clients)), "the flow to reach the broker")

    def press(self, name, **extra):
        """Press an inject node's button, adding the numbers in `extra` to its message."""
        node = self._node(name)
        properties = [
            {"p": "topic", "v": node["topic"], "vt": "str"},
            {"p": "payload", "v": node["payload"], "vt": node["payloadType"]},
            *({"p": key, "v": value, "vt": "num"} for key, value in extra.items()),
        ]
        self._post(f"inject/{node['id']}", {"__user_inject_props__": properties} if extra else {})

    def shown_by(self, name):
        """Return what a debug node has put in the editor's sidebar."""
        messages = [event["data"] for event in self._events[:] if event["topic"] == "debug"]
        return [message["msg"] for message in messages if message["id"] == self._node(name)["id"]]

    def complaints(self):
        return [line for line in self.log().splitlines() if "[error]" in line]

    def _node(self, name):
        return next(node for node in self._nodes if node.get("name") == name)

    def _is_connected(self, node_id):
        statuses = [e["data"] for e in self._events[:] if e["topic"] == f"status/{node_id}"]
        return statuses and statuses[-1].get("fill") == "green"

    def _post(self, path, body, headers=None):
        url = f"http://127.0.0.1:{self._port}/{path}"
        requests.post(url, json=body, headers=headers, timeout=PATIENCE).raise_for_status()
