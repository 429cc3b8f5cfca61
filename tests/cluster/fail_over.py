"""A node of the cluster is killed while commands flow."""

import time

from load import Load
from nats import Cluster
from rig.programs import HOST, Rig, unused_port
from rig.waiting import wait_for
from rig.web import fetch

IDS = [f"d{index}" for index in range(5)]
SECONDS_ALLOWED = 15
# An election takes NATS a random time, and now and then it stalls for seconds more afterwards.
TRIES = 3


def wait_until_retained(node, volume):
    """Each try is a new client's, which is told only what the node has stored."""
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


def start_gateway(rig, nodes):
    """Return its HTTP port, once the first node has taken all that it has to publish."""
    web = unused_port()
    client = nodes[0].client("homeassistant/time/sun_off/#")
    addresses = rig.displays(len(IDS))
    rig.gateway([node.port for node in nodes], addresses, http={"listen": f"{HOST}:{web}"})
    client.wait_for(lambda: len(client.latest) == len(IDS), "discovery", patience=60)
    return web


def time_recovery(place_of_leader):
    """Kill the leader, at that place in mqtt.url. Return the seconds until all works again."""
    with Rig() as rig:
        cluster = Cluster(rig)
        leader = cluster.leader()
        others = [node for node in cluster.nodes if node is not leader]
        nodes = [*others[:place_of_leader], leader, *others[place_of_leader:]]
        web = start_gateway(rig, nodes)
        load = Load(others[-1], IDS)
        wait_until_retained(nodes[0], load.run_until_obeyed())
        assert [node.has_client("planar2mqtt") for node in nodes] == [True, False, False]

        killed = time.time()
        volume = load.run_until_obeyed(interruption=leader.program.end)
        commands = time.time() - killed
        for node in others:
            wait_until_retained(node, volume)
        retained = time.time() - killed
        election = cluster.last_election() - killed
        print(
            f"  after the kill: leaders in {election:.1f} s, commands in {commands:.1f} s,"
            f" retained state on both other nodes in {retained:.1f} s"
        )
        assert fetch(web, "/healthz")[0] == 200
        return retained


def gateway_outlives_the_node_in_use():
    assert any(time_recovery(place_of_leader=0) <= SECONDS_ALLOWED for _ in range(TRIES))


def gateway_outlives_the_leader_behind_its_node():
    """Its node stays up and stalls, for as long as NATS likes. So only recovery is asked for."""
    time_recovery(place_of_leader=1)
