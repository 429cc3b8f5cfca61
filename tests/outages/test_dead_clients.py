"""Clients of the web page that have gone give up their places."""

import http.client
import json
import socket

import pytest
from harness.network import host_cut_off
from harness.ports import HOST, unused_port
from harness.programs import output_of
from harness.rig import MODEL
from harness.waiting import PATIENCE, wait_for
from harness.web import fetch
from outage_site import Site

FAR_HOST = "127.0.0.2"
MOST_CONNECTIONS = 256
MOST_STREAMS = 64


class WebSite(Site):
    """Its display can be held, and each request to it then waits for a minute or more."""

    def __init__(self, rig):
        super().__init__(rig)
        self.port = unused_port()
        self.display, address = rig.display("--model", MODEL)
        web = {"listen": f"{HOST}:{self.port}"}
        self.configure({"lobby": address}, web=web, defaults={"timeout": "1m"})
        self.start()
        self.await_control()

    def send(self, request, source=HOST):
        client = socket.create_connection((HOST, self.port), PATIENCE, (source, 0))
        self._rig.enter_context(client).sendall(request.encode())
        return client

    def post(self, source=HOST):
        body = json.dumps({"VOL": 5, "BRI": 6})
        head = f"Host: {HOST}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
        return self.send(f"POST /api/displays/lobby/set HTTP/1.1\r\n{head}\r\n\r\n{body}", source)

    def open_stream(self, source=HOST):
        """Return the status."""
        client = self.send(f"GET /api/events HTTP/1.1\r\nHost: {HOST}\r\n\r\n", source)
        return response_of(client).status

    def connections_from(self, host):
        return output_of("ss", "-Htn", "src", f"{HOST}:{self.port}", "dst", host).splitlines()

    def has_read_all(self):
        """An end of input that is unread counts as one byte."""
        return all(int(line.split()[1]) <= 1 for line in self.connections_from(HOST))


def response_of(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return response


@pytest.fixture
def site(rig):
    return WebSite(rig)


def test_posts_that_were_closed_at_once_shut_nobody_out(site):
    site.display.suspend()
    for _ in range(MOST_CONNECTIONS):
        site.post().close()
    wait_for(site.has_read_all, "the requests to be read")
    assert fetch(site.port, "/api/gateway")[0] == 200


def test_a_client_that_closes_only_its_own_side_gets_its_answer(site):
    site.display.suspend()
    client = site.post()
    client.shutdown(socket.SHUT_WR)
    wait_for(site.has_read_all, "the request to be read")
    assert fetch(site.port, "/api/gateway")[0] == 200
    site.display.resume()
    assert json.load(response_of(client))["ok"]


def test_clients_that_vanish_give_up_their_places_and_one_that_waits_keeps_its_own(site):
    site.display.suspend()
    patient = site.post()
    site.post(FAR_HOST)
    for _ in range(MOST_STREAMS):
        assert site.open_stream(FAR_HOST) == 200
    assert site.open_stream() == 503
    with host_cut_off(FAR_HOST):
        wait_for(lambda: not site.connections_from(FAR_HOST), "the dead clients to be dropped")
        wait_for(lambda: site.open_stream() == 200, "a place for a stream")
    site.display.resume()
    assert response_of(patient).status == 200
