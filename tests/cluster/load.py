"""Sets the volume of the group `all` ten times a second, and follows the results."""

import collections
import contextlib
import itertools
import json

from harness.waiting import wait_for


class Load:
    def __init__(self, node, displays):
        self._results = [f"planar/{display}/result" for display in displays]
        self._client = node.client("planar/+/result")
        self._numbers = itertools.count()
        self._last = None

    def run_until_obeyed(self, interruption=lambda: None):
        """Go on until all obey a request made after the interruption. Return the last volume."""
        self._send()
        interruption()
        before = self._last
        wait_for(lambda: self._obeyed_by_all() > before, "a command to work", pause=self._go_on)
        wait_for(self._is_last_obeyed, "the last command to work", pause=self._send)
        return self._last % 100

    def doubled_results(self):
        counts = collections.Counter(
            (topic, json.loads(result)["request_id"])
            for topic in self._results
            for result in self._client.history[topic]
        )
        return [result for result, count in counts.items() if count > 1]

    def _is_last_obeyed(self):
        # A request is lost where the gateway is between two nodes.
        with contextlib.suppress(TimeoutError):
            return self._client.wait_for(lambda: self._obeyed_by_all() == self._last, "results", 2)
        return False

    def _go_on(self):
        self._send()
        self._client.receive_for(0.1)

    def _send(self):
        self._last = next(self._numbers)
        request = {"VOL": self._last % 100, "request_id": str(self._last)}
        self._client.publish("planar/all/set", json.dumps(request))

    def _obeyed_by_all(self):
        results = [json.loads(self._client.latest.get(topic, "{}")) for topic in self._results]
        return min(int(result["request_id"]) if result.get("ok") else -1 for result in results)
