"""What the Supervisor makes of an app's options, for the types that config.yaml uses.

It follows the behaviour of supervisor/apps/options.py at 136e9ce4: `str` and `password` take
only text, while `match` and `list` first turn any value into text.
"""

import re


def validated(value, schema):
    """Return what the app finds in /data/options.json, or fail where the Supervisor refuses."""
    if isinstance(schema, dict):
        missing = {key for key in schema.keys() - value.keys() if not _is_optional(schema[key])}
        assert not missing, f"missing options: {missing}"
        return {key: validated(value[key], schema[key]) for key in value.keys() & schema.keys()}
    if isinstance(schema, list):
        assert isinstance(value, list), f"{value!r} is not a list"
        return [validated(each, schema[0]) for each in value]
    converted, is_valid = _convert(value, *re.fullmatch(r"(\w+)(?:\((.*)\))?\??", schema).groups())
    assert is_valid, f"{schema} refuses {value!r}"
    return converted


def _is_optional(schema):
    element = schema[0] if isinstance(schema, list) else schema
    return isinstance(element, str) and element.endswith("?")


def _convert(value, kind, argument):
    match kind:
        case "str" | "password":
            return value, isinstance(value, str)
        case "match":
            return str(value), re.match(argument, str(value))
        case "list":
            return str(value), str(value) in argument.split("|")
        case "int" | "port":
            low, high = map(int, (argument or "1,65535").split(","))
            return int(value), low <= int(value) <= high
        case "bool":
            return value, isinstance(value, bool)
    raise NotImplementedError(kind)
