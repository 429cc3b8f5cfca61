"""A running gateway under caps names each limit that is passed, and goes on serving."""

import contextlib
import http.client
import json
import signal
import socket

import pytest
from caps import MIB, capped
from harness.client import Client
from harness.ports import HOST, unused_port
from harness.rig import Rig
from harness.waiting import PATIENCE, wait_for
from harness.web import fetch

INFO = "planar/gateway/main/info"


class Site:
    def __init__(self, rig, count):
        self.rig = rig
        self.ids = [f"d{number}" for number in range(count)]
        self.ports = {"web": unused_port(), "http": unused_port()}
        # So that the whole of a flood reaches the gateway.
        _, broker_port = rig.mosquitto(before="max_queued_messages 0\n")
        self.simulator, addresses = rig.simulator(count)
        self._settings = {key: {"listen": f"{HOST}:{port}"} for key, port in self.ports.items()} | {
            "mqtt": {"url": f"mqtt://{HOST}:{broker_port}"},
            "homeassistant": {"entities": "everyday"},
            "defaults": {"groups": "all", "timeout": "1m"},
            "displays": [
                {"id": each, "address": address}
                for each, address in zip(self.ids, addresses, strict=True)
            ],
        }
        self.user = Client(rig, broker_port, INFO, "planar/+/result", "planar/+/availability")
        file = rig.write("site.yaml", json.dumps(self._settings))
        self.gateway = rig.start("gateway", *capped("run", "--config", file))
        for each in self.ids:
            self.user.expect(f"planar/{each}/availability", "online", PATIENCE)

    def reload(self, **changes):
        self.rig.write("site.yaml", json.dumps(self._settings | changes))
        self.gateway.send_signal(signal.SIGHUP)

    def assert_serving(self):
        assert self.user.ask("d0/set/BRI", "37")["ok"]
        assert fetch(self.ports["http"], "/healthz")[0] == 200
        assert fetch(self.ports["web"], "/api/gateway")[0] == 200

    def exchange(self, server, request):
        """Return the status and the text of the response to these exact bytes."""
        with socket.create_connection((HOST, self.ports[server]), PATIENCE) as connection:
            connection.sendall(request.encode())
            response = http.client.HTTPResponse(connection)
            response.begin()
            return response.status, response.read().decode()


@pytest.fixture(scope="module")
def shared_site():
    with Rig() as rig:
        yield Site(rig, 1)
        rig.print_logs()


@pytest.fixture
def site(shared_site):
    yield shared_site
    shared_site.assert_serving()


def payload_bytes(count):
    return "d0/set", '{"VOL": 1}'.rjust(count)


def payload_depth(count):
    return "d0/set", '{"VOL": 1, "request_id": ' + "[" * (count - 1) + "]" * (count - 1) + "}"


def commands_in_a_get(count):
    return "d0/get", json.dumps(["VOL"] * count)


@pytest.mark.parametrize(
    ("make", "most", "cause"),
    [
        (payload_bytes, 64 * 1024, "over the limit of 64 KiB"),
        (payload_depth, 8, "nested more than 8 deep"),
        (commands_in_a_get, 512, "over the limit of 512 commands"),
    ],
)
def test_a_request_at_a_limit_is_served_and_a_larger_one_refused(site, make, most, cause):
    assert site.user.ask(*make(most))["ok"]
    for size in most + 1, most * 10:
        [error] = site.user.ask(*make(size))["errors"]
        assert error["code"] == "invalid_request"
        assert cause in error["message"]


def test_a_set_of_too_many_commands_is_told_so(site):
    def first_error(count):
        payload = json.dumps({f"C{number}": 1 for number in range(count)})
        return site.user.ask("d0/set", payload)["errors"][0]

    assert first_error(512)["code"] == "unknown_command"
    assert "over the limit of 512 commands" in first_error(513)["message"]


def test_a_payload_larger_than_the_whole_inbox_gets_its_result(site):
    [error] = site.user.ask(*payload_bytes(32 * MIB))["errors"]
    assert "over the limit of 64 KiB" in error["message"]


def test_each_request_beyond_a_full_queue_is_told_so(rig):
    site = Site(rig, 1)
    results = site.user.history["planar/d0/result"]
    # While the display is stopped, nothing leaves the queue.
    site.simulator.suspend()
    for number in range(2560):
        site.user.publish("planar/d0/set", json.dumps({"VOL": 1, "request_id": number}))
    site.user.wait_for(lambda: len(results) >= 2560 - 257, "the refusals")
    assert all("256 requests were already waiting" in result for result in results)

    site.simulator.resume()
    site.user.wait_for(lambda: len(results) >= 2560, "the other results")
    assert sorted(json.loads(result)["request_id"] for result in results) == list(range(2560))
    site.assert_serving()


def expect_overload(site):
    site.user.wait_for(lambda: '"overloaded"' in site.user.latest[INFO], "the problem", PATIENCE)


def test_a_flood_of_ten_inboxes_is_shed_and_reported(rig):
    site = Site(rig, 1)
    # Parsing this takes far longer than receiving it.
    payload = json.dumps({"VOL": [[0]] * 12_000})
    count = 160 * MIB // len(payload)
    # So that they all arrive at once.
    site.gateway.suspend()
    for _ in range(count):
        site.user.publish("planar/d0/set", payload)
    site.user.catch_up()
    site.gateway.resume()

    expect_overload(site)
    results = site.user.history["planar/d0/result"]
    site.user.wait_for(lambda: len(results) == count, "every result", PATIENCE)
    assert any('"busy"' in result for result in results)
    site.assert_serving()


def test_each_request_beyond_the_queue_for_groups_is_told_so(rig):
    site = Site(rig, 2)
    refused, served = (site.user.history[f"planar/{each}/result"] for each in ("all", "d1"))
    # The results that these will need fill the room for results, so later requests must wait.
    site.simulator.suspend()
    for _ in range(100):
        site.user.publish("planar/all/set", json.dumps({"VOL": 1, "request_id": "x" * 60_000}))
    for _ in range(40_960):
        site.user.publish("planar/all/set/VOL", "loud")
    site.user.wait_for(lambda: len(refused) >= 40_960 - 4096, "the refusals", PATIENCE)
    expect_overload(site)

    site.simulator.resume()
    site.user.wait_for(lambda: len(refused) + len(served) == 41_060, "every result", PATIENCE)
    assert len(served) >= 4096
    assert {json.loads(result)["errors"][0]["code"] for result in refused} == {"busy"}
    site.assert_serving()


def headers_bytes(count):
    head = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n" + "X: x\r\n" * (count // 6 - 10)
    return f"{head}Y: ".ljust(count - 4, "y") + "\r\n\r\n"


def body_bytes(count):
    head = "Host: localhost\r\nContent-Type: application/json\r\nContent-Length: "
    return f"POST /api/displays/d0/get HTTP/1.1\r\n{head}{count}\r\n\r\n" + '["VOL"]'.ljust(count)


@pytest.mark.parametrize(
    ("server", "make", "most", "status", "cause"),
    [
        ("web", headers_bytes, 32768, 413, "32 KiB of headers"),
        ("web", body_bytes, 64 * 1024, 413, "a body of 64 KiB"),
        ("http", headers_bytes, 32768, 400, "32 KiB of headers"),
    ],
)
def test_http_at_a_limit_is_read_and_more_is_refused(site, server, make, most, status, cause):
    assert site.exchange(server, make(most))[0] != status
    for size in most + 1, most * 10:
        found, text = site.exchange(server, make(size))
        assert found == status
        assert cause in text


@pytest.mark.parametrize(("server", "count"), [("web", 3 * 256), ("http", 10 * 16)])
def test_more_connections_than_it_takes_shut_nobody_out(site, server, count):
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(socket.create_connection((HOST, site.ports[server]), PATIENCE))
        site.assert_serving()


def test_a_reload_of_far_too_many_displays_is_refused_and_its_memory_given_back(site):
    before = site.gateway.memory_info().rss
    site.reload(displays=[{"id": f"d{n}", "address": f"./port{n}"} for n in range(100_000)])
    site.user.wait_for(
        lambda: "20,000 displays at most" in site.user.latest.get(INFO, ""), "the refusal", PATIENCE
    )
    wait_for(lambda: site.gateway.memory_info().rss < before + 20 * MIB, "the memory")


def test_each_of_400_displays_answers_a_request_to_their_group(rig):
    site = Site(rig, 400)
    results = site.user.ask_each("all/set/VOL", "7", site.ids)
    assert [result["values"] for result in results] == [{"VOL": 7}] * 400
