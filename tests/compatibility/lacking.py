"""Compares JSON values, of which the newer may have keys that the older lacks."""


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
