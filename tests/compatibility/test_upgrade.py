"""This build starts on a broker that holds what a release left there."""

import json
import re
import shutil

from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from lacking import lacking, with_intended_changes
from offer import comparable
from site_of_release import Site


def of_display(display, topics):
    named = re.compile(f"^planar/{display}/|/planar_{display}/")
    return {topic: payload for topic, payload in topics.items() if named.search(topic)}


def test_a_sleeping_display_keeps_everything_and_a_removed_one_goes(release):
    left = json.loads((release / "left-on-broker.json").read_text())
    with Rig() as rig:
        site = Site(rig, release)
        site.run("set", site.addresses["lobby"], "POW", "OFF").check_returncode()
        watcher = Client(rig, site.port)
        for topic, payload in left.items():
            watcher.publish(topic, payload, retain=True)
        watcher.catch_up()
        watcher.subscribe("#")
        shutil.copy(release / "profile.json", rig.folder)
        without_hall = re.sub(r"  - id: hall\n(    .*\n)+", "", site.file.read_text())

        gateway = site.start_gateway(rig.write("upgraded.yaml", without_hall))

        watcher.expect("planar/hall/info", "")
        assert watcher.ask("beam/get/POW")["ok"]
        wait_for(lambda: not of_display("hall", site.retained()), "the removed display to go")
        expected = of_display("lobby", left) | {"planar/lobby/availability": "online"}
        kept = with_intended_changes(release, comparable(expected))
        assert list(lacking(kept, comparable(site.retained()))) == []
        for topic in expected.keys() - {"planar/lobby/availability"}:
            for payload in watcher.history[topic]:
                before, meanwhile = comparable({topic: left[topic]}), comparable({topic: payload})
                now = with_intended_changes(release, before)
                assert meanwhile == before or list(lacking(now, meanwhile)) == []
        assert "warning" not in gateway.log()
