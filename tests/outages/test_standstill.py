"""The gateway is stopped with SIGSTOP for longer than a request may wait."""

import contextlib
import http.client
import json
import time

from harness.ports import HOST, unused_port
from harness.rig import MODEL
from harness.waiting import PATIENCE
from outage_site import Site
from stand_ins.relays import Patient

# A request expires after 30 s. The time that passes is what is tested, so nothing can be awaited.
STANDSTILL = 31


def test_requests_that_waited_through_it_expire(rig):
    display, address = rig.display("--model", MODEL, "--trace")
    port = unused_port()
    # Once a broker has hung up, it is chance whether Paho still reads the requests.
    site = Site(rig, Patient)
    site.configure({"lobby": address}, web={"listen": f"{HOST}:{port}"})
    site.start()
    site.await_control()
    results = site.user.history["planar/lobby/result"]
    before = len(results)

    with contextlib.closing(http.client.HTTPConnection(HOST, port, PATIENCE)) as page:
        site.gateway.suspend()
        site.user.publish("planar/lobby/set/RCU", "MENU")
        site.user.publish("planar/lobby/set/POW", "OFF")
        headers = {"Content-Type": "application/json"}
        page.request("POST", "/api/displays/lobby/set", '{"POW": "OFF"}', headers)
        time.sleep(STANDSTILL)
        site.gateway.resume()
        assert json.load(page.getresponse())["errors"][0]["code"] == "expired"

    site.user.wait_for(lambda: len(results) == before + 3, "three results", PATIENCE)
    assert [json.loads(each)["errors"][0]["code"] for each in results[before:]] == ["expired"] * 3
    site.await_control()
    assert "write BRI" in display.log()
    assert "write POW" not in display.log()
    assert "write RCU" not in display.log()
