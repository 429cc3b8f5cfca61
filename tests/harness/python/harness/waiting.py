"""Waiting for a condition, with a limit."""

import time

# Only a failing test waits this long, so it can be generous towards a busy machine.
PATIENCE = 90


def wait_for(condition, what, patience=PATIENCE, pause=None):
    """Return the first true value of `condition`. Between tries, call `pause` or else sleep."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        if waited > patience:
            raise TimeoutError(f"waited {patience:g} s for {what}")
        if pause:
            pause()
        else:
            # A long wait asks less often, which leaves the cores to the program that is awaited.
            time.sleep(min(0.005 + waited / 4, 0.2))
    return value


def wait_until_equal(probe, expected, what, patience=PATIENCE):
    try:
        wait_for(lambda: probe() == expected, what, patience)
    except TimeoutError as error:
        raise AssertionError(f"{error}: expected {expected!r}, found {probe()!r}") from None
