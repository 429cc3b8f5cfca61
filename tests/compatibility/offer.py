"""Observes what a program offers its users. Run as a script, it records that for a release."""

import json
import re
import sys
from pathlib import Path

from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from harness.web import fetch
from site_of_release import Site
from web_api import web_api

HERE = Path(__file__).parent
ANY = "<any>"
WORDING = {"message", "remark", "finding", "likely_causes", "configuration"}
CLOCK_PARTS = {"RTY", "RTM", "RTD", "RTH", "RTN", "CLOCK", "CLOCK_DRIFT"}
OUR_VERSION = (
    "info.version",
    "origin.sw_version",
    "api/gateway.json.version",
    "events.gateway.version",
)
CHANGING = ("snapshot.timestamp", "api/gateway.json.page", "events.gateway.page")
GATEWAY_DEVICE = "homeassistant/device/planar-gateway-main/config"
PRIVATE_TOPIC = re.compile(r"planar/gateway/[^/]+/(?!info$|availability$)")

REQUESTS = [
    ("lobby/set/BRI", "80"),
    ("lobby/set/bri", ' "81%" '),
    ("lobby/set/VOL", "UP 5"),
    ("lobby/set/MUT", "TOGGLE"),
    ("lobby/set/MUT", "0"),
    ("lobby/set/MIN", "signage player"),
    ("lobby/set/COT", "6500 k"),
    ("lobby/set/RCU", "MENU"),
    ("lobby/set/MON_ON", "07:30"),
    ("lobby/set", '{"VOL":20,"min":"OPS","POW":true,"request_id":"a1"}'),
    ("lobby/get/SER", "ignored"),
    ("lobby/get", '["POW","vol"]'),
    ("lobby/get", '{"commands":["VOL"],"request_id":7}'),
    ("lobby/get", ""),
    ("hall/set/MIN", "DVI"),
    ("hall/get", "[]"),
    ("beam/set", '{"TLT":-3,"MIN":"rear","LNS":"FAR","QUIET_FROM":"22:30"}'),
    ("all/set/VOL", "11"),
    ("all/set/MIN", "DVI"),
    ("all/set/ALL", "PRESS"),
    ("lobby/set/BRI", "101"),
    ("lobby/set/BRI", ""),
    ("lobby/set/BRX", "1"),
    ("lobby/set/SER", "1"),
    ("lobby/get/RCU", ""),
    ("lobby/set/ALL", "PRESS"),
    ("lobby/set/KLC", "ON"),
    ("lobby/set", '{"VOL":5,"BRI":"dim","XYZ":1}'),
    ("lobby/set", "80"),
    ("hall/set/POW", "OFF"),
    ("hall/get/VOL", ""),
    ("hall/set", '{"VOL":9,"POW":"ON"}'),
]


def without_free_values(value, key=""):
    """Blank out what a release is free to change, and what changes by itself."""
    if key.rpartition(".")[2] in WORDING | CLOCK_PARTS or key.endswith(OUR_VERSION + CHANGING):
        return ANY
    if isinstance(value, dict):
        return {name: without_free_values(item, f"{key}.{name}") for name, item in value.items()}
    if isinstance(value, list):
        return [without_free_values(item, key) for item in value]
    return value


def comparable(retained):
    """Each public topic's payload, with JSON documents parsed."""
    topics = {
        topic: without_free_values(
            json.loads(payload) if payload.startswith("{") else payload, topic.split("/")[-1]
        )
        for topic, payload in retained.items()
        if not PRIVATE_TOPIC.match(topic)
    }
    # A display's device has its firmware here.
    if device := topics.get(GATEWAY_DEVICE):
        device["device"]["sw_version"] = ANY
    return topics


def summaries_are_current(site, retained):
    """Snapshots and the states of groups follow the displays' own topics after a moment."""
    info = json.loads(retained.get("planar/gateway/main/info", "{}"))
    for display in info.get("displays", []) if info.get("snapshots") else []:
        snapshot = json.loads(retained.get(f"planar/{display}/snapshot", "{}"))
        values = snapshot.get("values", {})
        states = {
            topic.split("/")[-1]: payload
            for topic, payload in retained.items()
            if topic.startswith(f"planar/{display}/state/")
        }
        if snapshot.get("status") != retained.get(f"planar/{display}/status") or any(
            str(values.get(command)) != states[command] for command in states.keys() - CLOCK_PARTS
        ):
            return False
    # The one group with state has one member.
    return "\ngroups:" not in site.file.read_text() or (
        "homeassistant/device/planar_projectors/config" in retained
        and json.loads(retained.get("planar/projectors/members", "{}")).get("on") == 1
        and retained.get("planar/projectors/availability") == "online"
        and all(
            retained.get(f"planar/projectors/state/{command}")
            == retained.get(f"planar/beam/state/{command}", "None")
            for command in ("POW", "MIN", "VOL", "MUT", "BRI", "BLC")
        )
    )


def settled_topics(site, client):
    for display in site.addresses:
        client.expect(f"planar/{display}/availability", "online")
        client.ask(f"{display}/get")

    def announced():
        retained = site.retained()
        infos = [json.loads(retained.get(f"planar/{each}/info", "{}")) for each in site.addresses]
        documents = [
            [text for topic, text in retained.items() if f"/planar_{each}/config" in topic]
            for each in site.addresses
        ]
        whole = all(
            texts and all(info.get(key, "") in text for text in texts for key in ("serial", "mac"))
            for info, texts in zip(infos, documents, strict=True)
        )
        whole = whole and summaries_are_current(site, retained)
        # The time and date pickers are announced after the device's own document, so this also
        # waits until a second look finds nothing new.
        return retained if whole and retained == site.retained() else None

    return wait_for(announced, "the discovery documents")


def results(client):
    members = {"all": ["lobby", "hall"]}
    return [
        {
            "request": [path, payload],
            "results": client.ask_each(path, payload, members.get(path[:3])),
        }
        for path, payload in REQUESTS
    ]


def options(site):
    subcommands = re.findall(r"^  ([a-z]+) ", site.run("--help").stdout, re.MULTILINE)
    return {
        name: dict.fromkeys(
            re.findall(
                r"(?:^ +|, ?)(--?[a-z][a-z-]*)", site.run(name, "--help").stdout, re.MULTILINE
            ),
            True,
        )
        for name in subcommands
    }


def outputs(site):
    """The exit code of each command line, and what it printed where that is JSON."""
    folder = site.folder
    site.variables["SPARE"] = site.display(4, "--model", "EP6524K")
    [site.variables["CLOSED"]] = site.rig.closed_ports(1)
    lines = [
        "check --config FOLDER/configuration.yaml --json",
        "check --config FOLDER/with-inventory.yaml --json",
        "check --config FOLDER/inventory.csv",
        "status --config FOLDER/configuration.yaml --json",
        "status --broker BROKER --base-topic planar --json",
        "status --broker mqtt://CLOSED",
        "homeassistant --config FOLDER/configuration.yaml --only dashboard",
        "commands EP6524K --json",
        "commands EP6504K --json",
        "commands --profile FOLDER/profile.json --json",
        "probe SPARE --json",
        "probe SPARE --report --json",
        "probe CLOSED --json",
        "get SPARE POW VOL --json",
        "set SPARE VOL 4 --json",
        "set SPARE VOL 101 --json",
        "backup SPARE",
        "restore SPARE FOLDER/backup.json --dry-run --json",
        "restore SPARE FOLDER/backup.json --json",
        "run",
    ]
    values = site.variables | {"FOLDER": str(folder)}
    found = {}
    for line in lines:
        words = [re.sub("|".join(values), lambda m: values[m[0]], word) for word in line.split()]
        done = site.run(*words)
        found[line] = {"exit code": done.returncode}
        if done.stdout.startswith(("{", "[")):
            found[line]["json"] = json.loads(site.masked(done.stdout))
    for read in found["probe SPARE --report --json"]["json"]["reads"]:
        if read["command"] in CLOCK_PARTS:
            read.update(bytes=ANY, value=ANY)
    return found


def routes(site):
    status, metrics = fetch(site.http_port, "/metrics")
    series = re.findall(r"^(\w+(?:\{(?:code|le)=.*\})?)", metrics, re.MULTILINE)
    return {
        "/healthz": fetch(site.http_port, "/healthz")[0],
        "/metrics": status,
        "types": dict(re.findall(r"^# TYPE (\w+) (\w+)", metrics, re.MULTILINE)),
        "series": dict.fromkeys(series, True),
    }


def observe(folder):
    """Return each part of the offer, and the topics that a stopped gateway leaves on its broker."""
    with Rig() as rig:
        site = Site(rig, folder)
        gateway = site.start_gateway()
        client = Client(rig, site.port, "planar/+/availability", "planar/+/result")
        offer = {"topics": comparable(settled_topics(site, client))}
        offer["outputs"] = without_free_values(outputs(site))
        offer["results"] = without_free_values(results(client))
        offer["options"] = options(site)
        offer["routes"] = routes(site)
        if "\nweb:" in site.file.read_text():
            offer["routes"]["web"] = without_free_values(web_api(site))
        client.ask("lobby/set/POW", "OFF")
        wait_for(lambda: summaries_are_current(site, site.retained()), "the last snapshot")
        gateway.terminate()
        assert gateway.wait() == 0
        return offer, site.retained()


def write_lines(file, items):
    """One entry a line, which keeps the files short and their changes readable."""
    if isinstance(items, list):
        text = "[\n" + ",\n".join(json.dumps(item) for item in items) + "\n]\n"
    else:
        lines = (f"{json.dumps(key)}: {json.dumps(item)}" for key, item in sorted(items.items()))
        text = "{\n" + ",\n".join(lines) + "\n}\n"
    file.write_text(text)


def record(release):
    folder = HERE / release
    with Rig() as rig:
        site = Site(rig, folder)
        for command, value in ("VOL", 12), ("MIN", "DP2"), ("MON_ON", "06:45"):
            site.run("set", site.addresses["lobby"], command, value).check_returncode()
        (folder / "backup.json").write_text(site.run("backup", site.addresses["lobby"]).stdout)
    offer, left = observe(folder)
    for name, part in (offer | {"left-on-broker": left}).items():
        write_lines(folder / f"{name}.json", part)


if __name__ == "__main__":
    record(sys.argv[1])
