"""Observes the HTTP API of a site whose configuration turns the web page on."""

import base64
import contextlib
import http.client
import json

from harness.ports import HOST

SIGNED_IN = {"Authorization": "Basic " + base64.b64encode(b"any:not-secret").decode()}
JSON = SIGNED_IN | {"Content-Type": "application/json"}
STREAMED = JSON | {"Accept": "application/x-ndjson"}

# In this order: a display's details list the requests that failed.
REQUESTS = [
    ("GET /", "", SIGNED_IN),
    ("GET /api/gateway", "", SIGNED_IN),
    ("POST /api/displays/lobby/set", '{"POW": "ON", "volume": 20, "request_id": "a"}', JSON),
    ("POST /api/displays/lobby/set", '{"BRI": 101}', JSON),
    ("POST /api/displays/lobby/set", "{", JSON),
    ("POST /api/displays/lobby/get", '["VOL"]', JSON),
    ("POST /api/groups/all/set", '{"VOL": 6}', JSON),
    ("POST /api/groups/all/get", '["VOL"]', JSON),
    ("POST /api/groups/projectors/get", '["POW"]', STREAMED),
    ("POST /api/selection/set", '{"displays": ["hall", "lobby"], "request": {"VOL": 8}}', JSON),
    ("POST /api/selection/get", '{"displays": ["hall"], "request": ["VOL"]}', STREAMED),
    ("GET /api/displays", "", SIGNED_IN),
    ("GET /api/displays/lobby", "", SIGNED_IN),
    ("GET /api/displays/beam?commands=no", "", SIGNED_IN),
    ("POST /api/selection/set", "[]", JSON),
    ("POST /api/displays/lobby/get", "[]", JSON | {"Origin": "https://other.example.net"}),
    ("GET /api/displays/nobody", "", SIGNED_IN),
    ("POST /api/groups/nobody/get", "[]", JSON),
    ("GET /api/displays/lobby/set", "", SIGNED_IN),
    ("POST /api/displays/lobby/get", '["POW"]', SIGNED_IN),
    ("HEAD /api/gateway", "", {}),
]


@contextlib.contextmanager
def response_to(site, route, body, headers):
    connection = http.client.HTTPConnection(HOST, site.web_port, timeout=60)
    with contextlib.closing(connection):
        connection.request(*route.split(), body or None, headers)
        yield connection.getresponse()


def parsed(site, text):
    value = json.loads(site.masked(text))
    # Which failures are kept, and for how long, is free. What each one says is not.
    if isinstance(value, dict) and "failures" in value:
        value["failures"] = [dict.fromkeys(each, True) for each in value["failures"][:1]]
    return value


def answer_to(site, route, body, headers):
    with response_to(site, route, body, headers) as response:
        kind, text = response.headers.get_content_type(), response.read().decode()
    answer = {"status": response.status, "type": kind}
    if text and kind == "application/json":
        answer["json"] = parsed(site, text)
    elif kind == "application/x-ndjson":
        answer["lines"] = [parsed(site, line) for line in text.splitlines() if line]
    return answer


def first_events(site):
    """The first event of each name, up to the list of displays."""
    events = {}
    with response_to(site, "GET /api/events", "", SIGNED_IN) as response:
        for line in response:
            field, _, value = line.decode().strip().partition(": ")
            if field == "event":
                name = value
            elif field == "data":
                events.setdefault(name, parsed(site, value))
            if "displays" in events:
                break
    return {"status": response.status, "type": response.headers.get_content_type()} | events


def web_api(site):
    found = {f"{each[0]} {each[1]}".strip(): answer_to(site, *each) for each in REQUESTS}
    return found | {"GET /api/events": first_events(site)}
