"""Three NATS servers that speak MQTT, as one cluster."""

import json
import re
from datetime import datetime

from harness.client import Client
from harness.ports import HOST, unused_port
from harness.waiting import wait_for
from harness.web import fetch


class Node:
    def __init__(self, rig, name, route, routes):
        self.name = name
        self.port = unused_port()
        self._rig = rig
        self._monitor = unused_port()
        settings = {
            "server_name": name,
            "listen": f"{HOST}:{unused_port()}",
            "http": f"{HOST}:{self._monitor}",
            "jetstream": {"store_dir": str(rig.folder / name)},
            "cluster": {"name": "campus", "listen": route, "routes": routes},
            "mqtt": {"listen": f"{HOST}:{self.port}"},
        }
        file = rig.write(f"{name}.conf", json.dumps(settings, indent=1))
        self.program = rig.start(name, "nats-server", "--config", file)

    def client(self, *filters):
        """A node turns clients away while the cluster has no leader, so this keeps trying."""

        def attempt():
            try:
                return Client(self._rig, self.port, *filters)
            except ConnectionError:
                return None

        return wait_for(attempt, f"{self.name} to accept a client", patience=60)

    def has_client(self, id_prefix):
        connections = self.report("/connz")["connections"]
        return any(each.get("mqtt_client", "").startswith(id_prefix) for each in connections)

    def report(self, path):
        return json.loads(fetch(self._monitor, path)[1])


class Cluster:
    def __init__(self, rig):
        addresses = [f"{HOST}:{unused_port()}" for _ in range(3)]
        routes = [f"nats://{address}" for address in addresses]
        self.nodes = [Node(rig, f"node{i}", address, routes) for i, address in enumerate(addresses)]
        # A node takes part in storing retained messages only once its first client has connected.
        for node in self.nodes:
            node.client()

    def leader(self):
        """Return the node that stores retained messages, whose loss is the worst."""

        def find():
            streams = self.nodes[0].report("/jsz?streams=true")["account_details"][0]
            names = {
                each["name"]: each["cluster"].get("leader") for each in streams["stream_detail"]
            }
            return next((node for node in self.nodes if node.name == names["$MQTT_rmsgs"]), None)

        return wait_for(find, "a leader")

    def last_election(self):
        """Return the time of the last election of a leader, from the nodes' logs."""
        logs = "".join(node.program.log() for node in self.nodes)
        stamp = max(re.findall(r"(\S+ \S+) \[INF\] JetStream cluster new .*leader", logs))
        return datetime.strptime(stamp, "%Y/%m/%d %H:%M:%S.%f").astimezone().timestamp()
