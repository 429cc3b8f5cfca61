"""A site's life from start to removal, with the same steps on every broker."""

import json

import pytest
from servers import EVERY_BROKER
from site_on_broker import Site, discovery_topic, doctor, planar2mqtt, warnings_of

GATEWAY_INFO = "planar/gateway/main/info"


def status(*arguments):
    done = planar2mqtt("status", "--json", *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return {
        row["id"]: (row["availability"], row["power"], row["input"], row["model"], row["gateway"])
        for row in json.loads(done.stdout)
    }


@pytest.mark.parametrize("broker", EVERY_BROKER)
def test_life_cycle(rig, broker):
    site = Site(rig, EVERY_BROKER[broker](rig))
    user = site.user
    everyone = {"sleeper": "EP6524K", "mover": "EP6504K", "gone-a": "EP6524K", "gone-b": "EP6504K"}
    for display, model in everyone.items():
        site.add_display(display, model)
    awake = {each: ("online", "ON", "HDMI1", model, "main") for each, model in everyone.items()}

    # Start, a command, and status.
    first = site.start(*everyone)
    for display in everyone:
        site.wait_until_announced(display)
    assert user.ask("sleeper/set/VOL", "37")["values"] == {"VOL": 37}
    user.expect("planar/sleeper/state/VOL", "37")
    assert user.ask("sleeper/set", '{"BRI":12}')["values"] == {"BRI": 12}
    site.wait_until_stored(lambda: site.topics_of("gone-a"))
    assert status("--config", first.file) == awake
    assert status("--broker", f"mqtt://127.0.0.1:{site.broker.port}") == awake

    # A restart, with one display asleep and two removed.
    assert user.ask("sleeper/set/POW", "OFF")["ok"]
    site.stop(first)
    assert warnings_of(first) == []
    kept = site.topics_of("sleeper") | {"planar/sleeper/availability": "online"}
    ghosts = dict.fromkeys(site.topics_of("gone-a") | site.topics_of("gone-b"), "")
    assert len(ghosts) > 250
    user.history.clear()
    second = site.start("sleeper", "mover")
    site.wait_for(lambda: not site.topics_of("gone-a") | site.topics_of("gone-b"), "the ghosts")
    site.wait_for(lambda: user.history[discovery_topic("sleeper")], "the sleeper's document")
    site.wait_until_stored(kept | ghosts)
    for topic, payload in kept.items():
        assert set(user.history[topic]) <= {payload}
    assert site.writes("sleeper", "VOL") == site.writes("sleeper", "BRI") == 1

    # A display moves to another gateway.
    annex = site.start("mover", name="annex")
    site.wait_for_problem("display_shared")
    site.stop(second, shared=["mover"])
    third = site.start("sleeper")
    for leaving in ["mover"], None:
        site.wait_for(lambda x=leaving: site.json(GATEWAY_INFO).get("leaving") == x, "the sweep")
    site.wait_for(lambda: "gateway/main/" not in str(site.topics_of("mover")), "new documents")
    assert site.json("planar/mover/info")["gateway"] == "annex"
    assert user.ask("mover/set/VOL", "5")["ok"]
    site.wait_until_stored(lambda: site.topics_of("mover"))
    assert [topic for topic in user.history if "mover" in topic and "" in user.history[topic]] == []
    assert "planar/gateway/annex/availability" in user.latest[discovery_topic("mover")]
    assert status("--config", third.file) == {
        "sleeper": ("online", "OFF", "HDMI1", "EP6524K", "main"),
        "mover": ("online", "ON", "HDMI1", "EP6504K", "annex"),
    }

    # The doctor finds nothing wrong, and leaves nothing.
    user.history.clear()
    assert doctor("--config", third.file) == (0, {})
    assert user.ask("sleeper/get/POW")["ok"]
    visited = [topic for topic in user.history if "doctor" in topic]
    assert visited
    site.wait_until_stored(dict.fromkeys(visited, ""))
    assert site.problems() == site.problems("annex") == {}
    assert warnings_of(third) == []
    assert "lost the broker" not in third.log() + annex.log()
