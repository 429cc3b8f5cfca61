"""What Prometheus makes of a running gateway's metrics, and of the alert rules."""

import re
import subprocess
from pathlib import Path

from harness.client import Client
from harness.ports import HOST, unused_port
from harness.rig import Rig
from harness.web import fetch

RULES = Path(__file__).parents[2] / "deploy/prometheus/alerts.yml"
RULE_TESTS = Path(__file__).with_name("alerts_test.yml")


def promtool(*arguments, text=None):
    subprocess.run(["promtool", *arguments], input=text, text=True, check=True, timeout=60)


def promtool_accepts_the_rules():
    promtool("check", "rules", RULES)


def each_alert_fires_when_it_should():
    promtool("test", "rules", RULE_TESTS)
    alerts = set(re.findall(r"alert: (\w+)", RULES.read_text()))
    assert alerts == set(re.findall(r"alertname: (\w+)", RULE_TESTS.read_text()))


def promtool_accepts_the_metrics():
    with Rig() as rig:
        _, port = rig.mosquitto()
        web = unused_port()
        rig.gateway([port], rig.displays(1), http={"listen": f"{HOST}:{web}"})
        client = Client(rig, port, "planar/d0/availability", "planar/d0/result")
        client.expect("planar/d0/availability", "online")
        client.publish("planar/d0/set/VOL", 40)
        client.wait_for(lambda: "planar/d0/result" in client.latest, "a result")
        status, metrics = fetch(web, "/metrics")

    assert status == 200
    assert 'planar2mqtt_requests_total{code="ok"} 1\n' in metrics
    promtool("check", "metrics", text=metrics)
    # A rule about a metric that doesn't exist is valid but never fires, so the names are checked
    # against those that the gateway serves.
    served = set(re.findall(r"^\w+", metrics, re.MULTILINE))
    unknown = set(re.findall(r"planar2mqtt_\w+", RULES.read_text())) - served
    assert not unknown, f"the rules name {unknown}"
