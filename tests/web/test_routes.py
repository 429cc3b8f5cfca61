"""The page's routes, as a program would use them."""

import contextlib
import json
import signal
import socket

import pytest
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT
from harness.waiting import PATIENCE, wait_for


@pytest.fixture
def pair(site):
    site.add("lobby", "--fault", "refuse=MIN", name="Lobby", area="Hall", groups=["wall"])
    site.add("bar", "--standby", groups=["wall"])
    site.start_and_settle()
    return site


def first(events, is_wanted):
    return next(data for name, data in events if is_wanted(name, data))


def test_the_list_and_one_display(pair):
    lobby, bar = pair.get("/api/displays").json()
    expected = {"id": "lobby", "name": "Lobby", "area": "Hall", "groups": ["wall"]}
    expected |= {"model": "EP6524K", "status": "on"}
    expected["values"] = {"POW": "ON", "MIN": "HDMI1", "VOL": 30, "MUT": "OFF"}
    assert {key: lobby[key] for key in expected} == expected
    assert (bar["status"], bar["model"], bar["values"]["VOL"]) == ("standby", None, None)

    everything = pair.post("/api/displays/lobby/get", []).json()["values"]
    details = pair.get("/api/displays/lobby").json()
    assert details["values"].keys() == everything.keys()
    [brightness] = [each for each in details["commands"] if each["command"] == "BRI"]
    assert (brightness["range"], brightness["section"]) == ([0, 100], "picture")


def test_a_result_is_answered_and_published(pair):
    user = pair.listen("planar/+/result", "planar/gateway/main/availability")
    user.expect("planar/gateway/main/availability", "online")
    response = pair.post("/api/displays/lobby/set", {"volume": 7, "MIN": "OPS", "request_id": "a"})
    result = response.json()
    assert (response.status, result["request_id"], result["values"]) == (200, "a", {"VOL": 7})
    assert result["errors"][0]["code"] == "refused"
    user.expect("planar/lobby/result", response.body.decode().strip())
    assert pair.get("/api/displays/lobby").json()["failures"][0]["command"] == "MIN"

    nonsense = pair.ask(
        "POST", "/api/displays/lobby/set", "{", {"Content-Type": "application/json"}
    )
    assert (nonsense.status, nonsense.json()["errors"][0]["code"]) == (200, "invalid_request")


def test_a_group_and_a_selection_give_each_result_in_order(pair):
    def outcomes(response):
        return [(each["id"], each["ok"]) for each in response.json()]

    assert outcomes(pair.post("/api/groups/wall/set", {"VOL": 5})) == [
        ("lobby", True),
        ("bar", False),
    ]
    selection = {"displays": ["bar", "lobby", "bar"], "request": ["POW"]}
    assert outcomes(pair.post("/api/selection/get", selection)) == [("bar", True), ("lobby", True)]


def test_events_give_the_fleet_and_then_each_change(pair):
    events = pair.events()
    assert [next(events)[0] for _ in range(3)] == ["gateway", "fleet", "displays"]
    pair.post("/api/displays/lobby/set", {"BRI": 12})
    first(events, lambda name, rows: name == "displays" and rows[0]["values"].get("BRI") == 12)

    pair.settings["displays"].pop()
    assert pair.reload()
    assert first(events, lambda name, _: name == "fleet") == {"displays": 1}
    pair.broker.end()
    broker = first(events, lambda name, data: name == "gateway" and not data["broker"]["connected"])
    assert "the broker" in broker["broker"]["trouble"]
    assert pair.post("/api/displays/lobby/set", {"VOL": 9}).json()["ok"]


@pytest.mark.parametrize(
    ("status", "method", "path", "body", "headers"),
    [
        (400, "POST", "/api/selection/set", '{"displays": []}', {}),
        (404, "GET", "/api/displays/nobody", None, {}),
        (404, "GET", "/api/displays/wall", None, {}),
        (404, "GET", "/../site.yaml", None, {}),
        (404, "POST", "/api/displays/wall/set", "{}", {}),
        (404, "POST", "/api/groups/lobby/set", "{}", {}),
        (
            404,
            "POST",
            "/api/selection/set",
            '{"displays": ["lobby", "x"], "request": {"VOL": 1}}',
            {},
        ),
        (405, "GET", "/api/displays/lobby/set", None, {}),
        (405, "OPTIONS", "/api/displays/lobby/set", None, {}),
        (405, "POST", "/api/displays", "{}", {}),
        (413, "POST", "/api/displays/lobby/set", " " * 65537, {}),
        (413, "POST", "/api/displays/lobby/set", " " * 5_000_000, {}),
        (413, "GET", "/", None, {"Cookie": "x" * 70_000}),
        (415, "POST", "/api/displays/lobby/set", '{"VOL": 1}', {"Content-Type": "text/plain"}),
        (403, "POST", "/api/displays/lobby/set", '{"VOL": 1}', {"Origin": "http://example.net"}),
        (403, "POST", "/api/displays/lobby/set", '{"VOL": 1}', {"Origin": "http://127.0.0.1:1"}),
        (403, "POST", "/api/displays/lobby/set", '{"VOL": 1}', {"Origin": "null"}),
        (403, "GET", "/api/displays", None, {"Host": "example.net"}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_has_its_status_and_a_message(pair, status, method, path, body, headers):
    response = pair.ask(method, path, body, {"Content-Type": "application/json"} | headers)
    assert (response.status, list(response.json())) == (status, ["message"])
    assert (
        "default-src 'self'; frame-ancestors 'self'" in response.headers["Content-Security-Policy"]
    )
    assert [name for name in response.headers if name.lower().startswith("access-control")] == []
    assert pair.at_display("get", "lobby", "VOL") == "30"


def test_read_only_refuses_every_set_and_no_get(site):
    site.add("lobby", groups=["wall"])
    site.start_and_settle(read_only=True)
    for path in "displays/lobby", "groups/wall", "selection":
        assert site.post(f"/api/{path}/set", {"VOL": 1}).status == 403
    assert site.post("/api/displays/lobby/get", ["VOL"]).json()["values"] == {"VOL": 30}


def test_files_are_cached_until_they_change(site):
    site.start()
    page = site.get("/")
    assert page.headers["Content-Type"] == "text/html; charset=utf-8"
    assert site.get("/", headers={"If-None-Match": page.headers["ETag"]}).status == 304
    assert site.get("/", headers={"If-None-Match": '"older"'}).body == page.body
    assert site.ask("HEAD", "/").headers["Content-Length"] == str(len(page.body))


def test_a_stuck_browser_is_dropped_and_holds_up_nothing(site):
    site.add("lobby")
    for number in range(400):
        site.add_unplugged(f"d{number}", name="n" * 4000, poll="1h")
    site.start_and_settle()
    stuck = site.rig.enter_context(socket.socket())
    stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    stuck.connect((HOST, site.port))
    stuck.sendall(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
    assert stuck.recv(12) == b"HTTP/1.1 200"

    def is_held():
        return any(each.raddr == stuck.getsockname() for each in site.gateway.connections())

    assert is_held()
    events = site.events()
    assert site.post("/api/displays/lobby/set", {"VOL": 3}).json()["ok"]
    first(events, lambda name, rows: name == "displays" and rows[-1]["values"]["VOL"] == 3)
    wait_for(lambda: not is_held(), "the gateway to drop it")


def test_idle_connections_and_many_pages_shut_nobody_out(site):
    site.start()
    with contextlib.ExitStack() as stack:
        for _ in range(300):
            stack.enter_context(socket.create_connection((HOST, site.port), PATIENCE))
        streams = [site.events() for _ in range(64)]
        assert site.get("/api/events").status == 503
        assert site.get("/api/displays").json() == []
        assert next(streams[0])[0] == "gateway"


def test_a_port_that_is_taken_at_start_is_tried_again(site):
    site.add("lobby")
    with socket.create_server((HOST, site.port)):
        site.start()
        user = site.listen("planar/gateway/main/info", "planar/lobby/+")
        user.expect("planar/lobby/status", "on")
        user.wait_for(
            lambda: "not_listening" in user.latest.get("planar/gateway/main/info", ""),
            "the problem",
        )
    wait_for(lambda: "the web page is at" in site.gateway.log(), "the page")
    assert site.get("/api/gateway").json()["problems"] == []


def test_a_reload_moves_the_page_unless_the_port_is_taken(pair):
    pair.settings["web"]["listen"] = f"{HOST}:{pair.broker_port}"
    assert not pair.reload()
    assert pair.get("/").status == 200
    pair.port = unused_port()
    pair.settings["web"]["listen"] = f"{HOST}:{pair.port}"
    assert pair.reload()
    assert pair.get("/").status == 200


def test_the_flag_needs_no_file_and_takes_loopback_only(site):
    run = PLANAR2MQTT, "run", "--broker", site.settings["mqtt"]["url"], "--display", f"a={HOST}:1"
    refused = site.rig.start("gateway", *run, "--web", f"0.0.0.0:{site.port}")
    assert refused.wait(PATIENCE) == 2
    assert "--web takes loopback only" in refused.log()
    site.rig.start("gateway", *run, "--web", f"{HOST}:{site.port}").wait_for_port(site.port)
    assert list(site.statuses()) == ["a"]


def test_results_as_lines_come_as_each_is_ready(site):
    for name in "slow", "quick":
        site.add(name, groups=["wall"], timeout="1m")
    site.start_and_settle()
    site.simulators["slow"][0].send_signal(signal.SIGSTOP)
    connection = site.rig.enter_context(contextlib.closing(site.connect()))
    headers = {"Content-Type": "application/json", "Accept": "application/x-ndjson"}
    connection.request("POST", "/api/groups/wall/set", '{"VOL": 1}', headers)
    lines = connection.getresponse()
    assert json.loads(lines.readline())["id"] == "quick"

    site.settings["web"]["listen"] = f"{HOST}:{site.broker_port}"
    assert not site.reload()
    site.simulators["slow"][0].send_signal(signal.SIGCONT)
    assert [json.loads(line)["id"] for line in lines] == ["slow"]


def test_a_large_selection_gets_every_result_and_no_guarded_write(site):
    site.add("lobby", allow_guarded=True)
    for number in range(1200):
        site.add_unplugged(f"d{number}", poll="1h")
    site.start_and_settle()
    ids = list(site.statuses())
    results = site.post("/api/selection/get", {"displays": ids, "request": []}).json()
    assert [each["id"] for each in results] == ids
    assert {each["errors"][0]["code"] for each in results[1:]} == {"offline"}
    [result] = site.post(
        "/api/selection/set", {"displays": ["lobby"], "request": {"DIP": "ON"}}
    ).json()
    assert result["errors"][0]["code"] == "guarded"
    greedy = {"displays": ids, "request": {f"C{n}": 1 for n in range(500)}}
    assert site.post("/api/selection/set", greedy).status == 413


def test_a_client_that_asks_before_it_sends_its_body_is_told_to(pair):
    with socket.create_connection((HOST, pair.port), PATIENCE) as client:
        head = (
            "Host: localhost",
            "Content-Type: application/json",
            "Content-Length: 7",
            "Expect: 100-continue",
        )
        client.sendall(
            "\r\n".join(["POST /api/displays/lobby/get HTTP/1.1", *head, "", ""]).encode()
        )
        assert client.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        client.sendall(b'["VOL"]')
        assert b'"VOL":30' in client.makefile("rb").read()
