"""The shipped JSON Schemas, and the built program's messages, in an independent validator."""

import json
import shutil
import subprocess

import pytest
import requests
from harness.ports import unused_port
from harness.programs import PLANAR2MQTT, ROOT
from harness.waiting import PATIENCE, wait_for
from harness.web import fetch
from jsonschema import Draft7Validator

AGENDA = {
    "scenes": {"standard": {"EDH": "1080p", "VOL": 7}},
    "schedules": {
        "hours": {
            "for": "lobby",
            "except": "2027-01-01",
            "times": [{"date": "2098-01-01", "at": "07:00", "scene": "standard"}],
        }
    },
}


def validator(name):
    schema = json.loads((ROOT / f"deploy/schemas/{name}.schema.json").read_text())
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_snapshots_and_results_fit_their_schemas(broker, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration(), snapshot=True, **AGENDA)
    gateway.start()

    def messages(leaf):
        return [json.loads(text) for text in broker.published(f"planar/lobby/{leaf}")]

    wait_for(lambda: messages("snapshot"), "the first snapshot")
    requests = [
        ("get", ""),
        ("set", '{"VOL": 7, "request_id": {"any": [1]}}'),
        ("set/SCENE", "standard"),
        ("set", "nonsense"),
        ("set/VOL", "loud"),
        ("set/POW", "OFF"),
    ]
    broker.publish_all([(f"planar/lobby/{path}", payload) for path, payload in requests])
    wait_for(lambda: len(messages("result")) == len(requests), "the results")
    wait_for(lambda: messages("snapshot")[-1]["status"] == "standby", "the last snapshot")
    wait_for(lambda: messages("event")[-1].get("to") == "standby", "the last event")

    assert messages("snapshot")[-1]["values"]["VOL"] == 7
    assert {each["kind"] for each in messages("event")} == {"change", "failure", "status"}
    wait_for(lambda: messages("next"), "the next change")
    assert [each["skipped"] for each in messages("result") if "skipped" in each] == [["EDH"]]
    for leaf in ("snapshot", "result", "event", "next"):
        for message in messages(leaf):
            validator(leaf).validate(message)

    [document] = broker.retained("homeassistant/device/planar_lobby/config").values()
    failures = json.loads(document)["components"]["failure"]["event_types"]
    error = validator("result").schema["properties"]["errors"]["items"]["properties"]
    assert set(error["code"]["examples"]) == {*failures, "superseded"}


def test_what_the_command_line_gives_fits_its_schemas(gateway, simulate):
    lobby = simulate("lobby", "EP6524K").configuration() | {"hold": {"MIN": "DVI"}}
    port = unused_port()
    gateway.configure(lobby, state_dir="state", web={"listen": f"127.0.0.1:{port}"}, **AGENDA)
    gateway.start()
    wait_for(lambda: "identified" in gateway.log(), "the display")

    def ask(*words):
        command = [PLANAR2MQTT, *words, "--config", gateway.folder / "gateway.yaml"]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout

    backup = gateway.folder / "backup.json"
    backup.write_text(ask("backup", "lobby"))
    texts = {
        "backup": backup.read_text(),
        "restore": ask("restore", "lobby", backup, "--json"),
        "report": ask("report", "--json"),
        "audit": ask("audit", "--json"),
        "points": ask("points", "--json"),
        "scan-comparison": ask("scan", "--json"),
        "schedules": fetch(port, "/api/schedules")[1],
        "statuses": fetch(port, "/api/displays/lobby/statuses")[1],
    }
    for name, text in texts.items():
        assert json.loads(text), name
        validator(name).validate(json.loads(text))


def test_what_the_page_manages_fits_its_schemas(gateway, simulate):
    port = unused_port()
    (gateway.folder / "state").mkdir()
    file = gateway.folder / "state/site.json"
    shutil.copy(ROOT / "tests/fixtures/site-v1.json", file)
    gateway.configure(
        state_dir="state",
        web={"listen": f"127.0.0.1:{port}", "manage": ["127.0.0.1", "/dev/serial"]},
    )
    gateway.start()
    wait_for(lambda: "the web page is at" in gateway.log(), "the page")
    targets = [
        simulate("lobby", "EP6524K").configuration()["address"],
        f"localhost:{unused_port()}",
    ]
    scan = requests.post(
        f"http://127.0.0.1:{port}/api/scan", json={"targets": targets}, timeout=PATIENCE
    ).json()
    site = json.loads(fetch(port, "/api/site")[1])
    assert all([scan["displays"], scan["silent"], site["disabled"]])
    validator("site-scan").validate(scan)
    validator("scan-comparison").validate(scan["displays"])
    validator("site").validate(site)
    validator("site-file").validate(json.loads(file.read_text()))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("snapshot", {"status": "lost"}),
        ("snapshot", {"timestamp": "2026-12-22 14:05"}),
        ("snapshot", {"values": {"VOL": [1]}}),
        ("result", {"ok": False}),
        ("result", {"ok": False, "errors": [{"code": "busy"}]}),
    ],
)
def test_the_schemas_refuse_what_is_wrong(name, change):
    good = {"id": "a", "values": {}, "ok": True, "errors": []}
    good |= {"status": "on", "timestamp": "2026-12-22T14:05:09.120Z"}
    assert validator(name).is_valid(good)
    assert not validator(name).is_valid(good | change)
