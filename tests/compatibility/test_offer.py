"""This build offers all that each release did, and may offer more."""

import json

import pytest
from lacking import lacking, with_intended_changes
from offer import observe


@pytest.fixture(scope="module")
def offer(release):
    return observe(release)[0]


@pytest.mark.parametrize("part", ["topics", "results", "options", "outputs", "routes"])
def test_nothing_is_gone_or_changed(release, offer, part):
    released = json.loads((release / f"{part}.json").read_text())
    assert released
    if part == "topics":
        released = with_intended_changes(release, released)
    assert list(lacking(released, offer[part])) == []


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        ({"a": [{"b": 1, "c": 2}], "d": 3}, []),
        ({}, ["/a is gone"]),
        ({"a": [{"b": "1"}]}, ["/a/0/b was 1, and is '1'"]),
        ({"a": [{"b": True}]}, ["/a/0/b was 1, and is True"]),
        ({"a": []}, ["/a was [{'b': 1}], and is []"]),
    ],
)
def test_the_comparison_allows_only_new_keys(new, faults):
    assert list(lacking({"a": [{"b": 1}]}, new)) == faults
