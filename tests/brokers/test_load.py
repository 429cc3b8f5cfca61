"""Large fleets and floods, on a stock Mosquitto."""

import json

import servers
from harness.client import Client
from harness.ports import HOST
from site_on_broker import planar2mqtt


def start_fleet(rig, count):
    """Return the broker's port and the gateway, once every display is online."""
    port = servers.mosquitto(rig).port
    watcher = Client(rig, port, "planar/+/availability")
    gateway = rig.gateway([port], rig.simulator(count)[1], homeassistant={"enabled": False})
    watcher.wait_for(lambda: len(watcher.latest) == count, "every display", 300)
    return port, gateway


def test_4000_displays_are_all_listed_and_all_answer_an_empty_get(rig):
    port, gateway = start_fleet(rig, 4000)

    done = planar2mqtt("status", "--json", "--broker", f"mqtt://{HOST}:{port}")
    assert (done.returncode, done.stderr) == (0, "")
    rows = json.loads(done.stdout)
    assert len(rows) == 4000
    assert {(row["power"], row["input"], row["model"]) for row in rows} == {
        ("ON", "HDMI1", "EP6524K")
    }

    user = Client(rig, port, "planar/+/result")
    user.publish("planar/all/get")
    user.wait_for(lambda: len(user.latest) == 4000, "4,000 results", 300)
    assert all(json.loads(result)["ok"] for result in user.latest.values())
    assert "lost the broker" not in gateway.log()


def test_a_request_to_one_display_passes_a_large_one_to_a_group(rig):
    port, _ = start_fleet(rig, 300)
    user = Client(rig, port, "planar/+/result")
    user.publish("planar/all/set", json.dumps({f"KEY{number}": 1 for number in range(500)}))
    user.publish("planar/d299/get/POW")

    user.wait_for(lambda: len(user.history["planar/d299/result"]) == 2, "the last display")
    assert len(user.latest) < 150
    first, second = map(json.loads, user.history["planar/d299/result"])
    assert (first["ok"], second["ok"]) == (False, True)
    user.wait_for(lambda: len(user.latest) == 300, "every result")
    assert max(map(len, user.latest.values())) < 4000
