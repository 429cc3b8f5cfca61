"""Waiting for a condition, with a limit."""

import time


def wait_for(condition, what, patience=90.0, pause=lambda: time.sleep(0.02)):
    """Return the first true value of `condition`, calling `pause` between tries."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {patience:g} s for {what}")
        pause()
    return value
