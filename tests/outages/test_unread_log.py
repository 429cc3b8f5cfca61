"""Standard error is a pipe, and its reader has stopped."""

import contextlib
import fcntl
import os
import re
import select

import psutil
import pytest
from harness.programs import PLANAR2MQTT
from harness.rig import MODEL
from harness.waiting import PATIENCE, wait_for
from outage_site import Site


class FullPipe:
    def __init__(self, rig):
        self._reading_end, self.writing_end = os.pipe()
        rig.callback(os.close, self._reading_end)
        rig.callback(os.close, self.writing_end)
        os.write(self.writing_end, b"\n" * fcntl.fcntl(self.writing_end, fcntl.F_GETPIPE_SZ))
        self._text = ""

    def read(self):
        """Return all that has come so far."""
        while select.select([self._reading_end], [], [], 0)[0]:
            self._text += os.read(self._reading_end, 65536).decode()
        return self._text.lstrip()


@pytest.fixture
def pipe(rig):
    return FullPipe(rig)


def test_the_gateway_works_and_stops(rig, pipe):
    site = Site(rig)
    site.configure({"lobby": rig.display("--model", MODEL)[1]})
    site.start(stderr=pipe.writing_end)
    site.await_control()
    assert os.get_blocking(pipe.writing_end)
    site.gateway.terminate()
    assert site.gateway.wait(PATIENCE) == 0
    site.user.expect("planar/gateway/main/availability", "offline")


def test_lines_are_dropped_and_counted(rig, pipe):
    site = Site(rig)
    site.configure({"lobby": rig.display("--model", MODEL)[1]})
    site.start("--trace", stderr=pipe.writing_end)
    site.await_control()
    # Each get reads over a hundred settings, and so traces over 10 KB.
    for _ in range(120):
        site.user.ask("lobby/get")
    gap = r"\n[-\d]+ [:.\d]+ warning: lines of the log were dropped, .*: [1-9]\d*\n"
    wait_for(lambda: re.search(gap, pipe.read()), "the count")
    site.gateway.terminate()
    wait_for(lambda: "info: stopping\n" in pipe.read(), "the last line")


def test_a_tool_waits_and_loses_no_line(rig, pipe):
    command = PLANAR2MQTT, "get", "--trace", rig.display("--model", MODEL)[1], "VOL"
    tool = rig.start("tool", *command, stderr=pipe.writing_end)
    # Longer than the gateway would wait at its end.
    with contextlib.suppress(psutil.TimeoutExpired):
        tool.wait(3)
    wait_for(lambda: "56 4F 4C" in pipe.read(), "the trace")
    assert tool.wait(PATIENCE) == 0
