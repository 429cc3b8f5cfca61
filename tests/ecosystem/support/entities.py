"""What the Home Assistant tests expect of a display's entities."""

import re

from harness.waiting import wait_until_equal

# The first Home Assistant with MQTT time and date pickers.
PICKERS = (2026, 5)
# Those that are no command of their own.
ADDED = {"status", "failure", "vol_up", "vol_down"}


def key_of(code, label=""):
    return re.sub("[^a-z0-9_-]", "_", f"{code} {label}".strip().lower())


def expected_entities(home_assistant, display, allow_guarded=False):
    """Return (command, label of a button) for each command's entities, by the unique id's end."""
    entities = {}
    for code, command in display.commands.items():
        kind = command["kind"]
        if kind == "key":
            entities |= {key_of(code, label): (command, label) for label in command["values"]}
        elif kind == "clock":
            entities[key_of(code, "NOW")] = (command, "NOW")
        is_absent = (
            kind in ("key", "wall")
            or (kind in ("time", "clock") and home_assistant.version < PICKERS)
            or (kind == "action" and command.get("guarded") and not allow_guarded)
        )
        if not is_absent:
            entities[key_of(code)] = (command, "")
    return entities


def wait_for_entities(home_assistant, display, allow_guarded=False):
    """Return the display's registry entries, once they are those of its model, and are ready."""
    expected = set(expected_entities(home_assistant, display, allow_guarded)) | ADDED
    wait_until_equal(
        lambda: expected ^ set(home_assistant.entities(display.id)),
        set(),
        f"the missing and surplus entities of {display.id}",
    )
    entities = home_assistant.entities(display.id)
    enabled = {each["entity_id"] for each in entities.values() if not each["disabled_by"]}

    # An entity is registered before it is ready, and an action skips one that is not.
    def not_ready():
        states = home_assistant.states()
        return {each for each in enabled if states.get(each, "unavailable") == "unavailable"}

    wait_until_equal(not_ready, set(), f"the entities of {display.id} to be ready")
    return entities


def state_for(entity_id, value):
    """Return the state that Home Assistant shows for one of the display's values."""
    match entity_id.split(".")[0]:
        case "switch" | "binary_sensor":
            return value.lower()
        case "time":
            return f"{value}:00"
        case "datetime":
            return f"{value}:00+00:00"
        case "number" if value.startswith("-"):
            return f"{value}.0"
    return value
