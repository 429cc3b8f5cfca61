"""A node of the cluster is killed while commands flow."""

import contextlib
import time

from harness.ports import HOST, unused_port
from harness.rig import Rig
from harness.waiting import wait_for
from harness.web import fetch
from load import Load
from nats import Cluster

IDS = [f"d{index}" for index in range(5)]


def wait_until_retained(node, volume):
    """Each try uses a new client, so that it gets only what the node has stored."""
    filters = "planar/+/state/VOL", "planar/+/availability", "planar/gateway/+/availability"
    expected = {"planar/gateway/main/availability": "online"}
    for display in IDS:
        expected[f"planar/{display}/availability"] = "online"
        expected[f"planar/{display}/state/VOL"] = str(volume)

    def is_retained():
        client = node.client(*filters)
        client.receive_for(0.2)
        return client.retained == expected

    wait_for(is_retained, f"{node.name} to retain the volume {volume}")


def wait_until_nothing_is_lost(node, topics):
    def has_all():
        with node.client("planar/#", "homeassistant/#") as client:
            with contextlib.suppress(TimeoutError):
                return client.wait_for(lambda: topics <= client.retained.keys(), "the replay", 3)
            return False

    wait_for(has_all, f"{node.name} to retain every topic")


def start_gateway(rig, nodes):
    """Return the gateway's HTTP port and its displays' topics, once the first node has them all."""
    web = unused_port()
    client = nodes[0].client("planar/#", "homeassistant/#")
    addresses = rig.displays(len(IDS))
    rig.gateway([node.port for node in nodes], addresses, http={"listen": f"{HOST}:{web}"})
    last = {f"homeassistant/time/sun_off/planar_{display}/config" for display in IDS}
    client.wait_for(lambda: last <= client.latest.keys(), "discovery", patience=60)
    client.close()
    return web, {topic for topic in client.latest if not topic.startswith("planar/gateway/")}


def time_recovery(place_of_leader):
    """Kill the leader, at that place in mqtt.url, and check that all recovers with nothing lost.

    Return the seconds until NATS had leaders, commands worked and the other nodes had the state.
    These depend more on NATS than on the gateway, since an election takes a random time. So they
    are not judged here, and the benchmark reports them.
    """
    with Rig() as rig:
        cluster = Cluster(rig)
        leader = cluster.leader()
        others = [node for node in cluster.nodes if node is not leader]
        nodes = [*others[:place_of_leader], leader, *others[place_of_leader:]]
        web, published = start_gateway(rig, nodes)
        load = Load(others[-1], IDS)
        wait_until_retained(nodes[0], load.run_until_obeyed())
        assert [node.has_client("planar2mqtt") for node in nodes] == [True, False, False]

        killed = time.time()
        volume = load.run_until_obeyed(interruption=leader.program.end)
        commands = time.time() - killed
        for node in others:
            wait_until_retained(node, volume)
        retained = time.time() - killed
        for node in others:
            wait_until_nothing_is_lost(node, published)
        assert load.doubled_results() == []
        assert fetch(web, "/healthz")[0] == 200
        return cluster.last_election() - killed, commands, retained


def gateway_outlives_the_node_in_use():
    time_recovery(place_of_leader=0)


def gateway_outlives_the_leader_behind_its_node():
    """The gateway's own node stays up, but stalls for as long as NATS takes to elect a leader."""
    time_recovery(place_of_leader=1)
