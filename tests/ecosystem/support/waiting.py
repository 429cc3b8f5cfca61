"""Waiting for a condition."""

import time

# Only a failing test waits this long, so it can be generous towards a busy machine.
PATIENCE = 90


def wait_for(probe, what, timeout=PATIENCE):
    """Return the first true result of `probe`."""
    deadline = time.monotonic() + timeout
    pause = 0.005
    while not (result := probe()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        time.sleep(pause)
        pause = min(pause * 1.5, 0.2)
    return result


def wait_until_equal(probe, expected, what, timeout=PATIENCE):
    try:
        wait_for(lambda: probe() == expected, what, timeout)
    except AssertionError as error:
        raise AssertionError(f"{error}: expected {expected!r}, found {probe()!r}") from None
