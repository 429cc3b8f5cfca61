"""Compares JSON values, of which the newer may have keys that the older lacks."""

import copy
import re


def with_intended_changes(release, released):
    """There are two, both in Home Assistant. Since 380d541, a display's controls go by its `status`
    topic, so that they stay available while it is asleep. And a failure has one more code."""
    changed = copy.deepcopy(released)
    for topic, document in changed.items():
        if not topic.startswith("homeassistant/") or "availability" not in document:
            continue
        if release.name == "380d541":
            of_display = document["availability"][1]
            of_display["topic"] = re.sub("/availability$", "/status", of_display["topic"])
        if failure := document.get("components", {}).get("failure"):
            failure["event_types"].append("wrong_display")
    return changed


def lacking(old, new, path=""):
    """Yield a line for each part of `old` that `new` doesn't offer."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from lacking(value, new[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lacking(*pair, f"{path}/{index}")
    elif type(old) is not type(new) or old != new:
        yield f"{path} was {old!r}, and is {new!r}"
