"""The Node-RED flow that the gateway is compared with: MQTT in, TCP request, MQTT out."""

import json
import os
import shutil
from pathlib import Path

from harness.ports import HOST

SOURCES = Path(__file__).with_name("node-red")


def start_flow(rig, port, addresses):
    """Its topics are those of a gateway with the base topic `flow`."""
    to_logic = {"wires": [["logic"]]}
    on_broker = {"broker": "broker", "qos": "0"}
    nodes = {
        "sets": {"type": "mqtt in", "topic": "flow/+/set/+", "datatype": "utf8"}
        | on_broker
        | to_logic,
        "tick": {"type": "inject", "repeat": "2", "once": True, "onceDelay": 1}
        | {"props": [{"p": "topic", "v": "poll", "vt": "str"}], "topic": "poll"}
        | to_logic,
        "logic": {
            "type": "function",
            "initialize": (SOURCES / "setup.js").read_text(),
            "func": (SOURCES / "function.js").read_text(),
            "outputs": 2,
            "wires": [["displays"], ["states"]],
        },
        "displays": {"type": "tcp request", "out": "sit", "ret": "buffer", "splitc": " "}
        | to_logic,
        "states": {"type": "mqtt out", "retain": "true"} | on_broker,
    }
    flow = [
        {"id": "tab", "type": "tab"},
        {"id": "broker", "type": "mqtt-broker", "broker": HOST, "port": port},
        *({"id": name, "z": "tab", "x": 0, "y": 0} | node for name, node in nodes.items()),
    ]
    rig.write("flows.json", json.dumps(flow))
    shutil.copy(SOURCES / "settings.js", rig.folder)
    command = ["node", os.environ["NODE_RED"], "--userDir", rig.folder]
    return rig.start("node-red", *command, env=os.environ | {"DISPLAYS": " ".join(addresses)})
