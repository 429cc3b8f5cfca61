"""The shipped JSON Schemas, and the built program's messages, in an independent validator."""

import json

import pytest
from harness.programs import ROOT
from harness.waiting import wait_for
from jsonschema import Draft7Validator


def validator(name):
    schema = json.loads((ROOT / f"deploy/schemas/{name}.schema.json").read_text())
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_snapshots_and_results_fit_their_schemas(broker, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration(), snapshot=True)
    gateway.start()

    def messages(leaf):
        return [json.loads(text) for text in broker.published(f"planar/lobby/{leaf}")]

    wait_for(lambda: messages("snapshot"), "the first snapshot")
    requests = [
        ("get", ""),
        ("set", '{"VOL": 7, "request_id": {"any": [1]}}'),
        ("set", "nonsense"),
        ("set/VOL", "loud"),
        ("set/POW", "OFF"),
    ]
    broker.publish_all([(f"planar/lobby/{path}", payload) for path, payload in requests])
    wait_for(lambda: len(messages("result")) == len(requests), "the results")
    wait_for(lambda: messages("snapshot")[-1]["status"] == "standby", "the last snapshot")

    assert messages("snapshot")[-1]["values"]["VOL"] == 7
    for leaf in ("snapshot", "result"):
        for message in messages(leaf):
            validator(leaf).validate(message)

    [document] = broker.retained("homeassistant/device/planar_lobby/config").values()
    failures = json.loads(document)["components"]["failure"]["event_types"]
    error = validator("result").schema["properties"]["errors"]["items"]["properties"]
    assert set(error["code"]["examples"]) == {*failures, "superseded"}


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
