"""The routes of `web.manage`, and what becomes of site.json."""

import concurrent.futures
import contextlib
import http.client
import json
import shutil
import signal
import socket
import subprocess

import pytest
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, ROOT, output_of
from harness.waiting import wait_for, wait_until_equal
from page_parts import expect_at_display
from served_site import Site

NEVER = [{"date": "2098-01-01", "at": "07:00", "scene": "day"}]
JSON = {"Content-Type": "application/json"}


def schedule(target):
    return {"for": target, "times": NEVER, "timezone": "UTC"}


def refusal(response):
    [first, *_] = response.json()["refusals"]
    return response.status, first["field"]


@pytest.fixture
def mixed(site):
    """`fixed` and `night` are locked. The page has `lobby`, `signs`, `day` and `hours`."""
    site.add("fixed", hold={"MIN": "HDMI1"})
    site.settings["scenes"] = {"night": {"power": "OFF"}}
    site.start_managed()
    site.simulators["lobby"] = site.rig.display("--model", "EP6504K", "--warm-up", "200ms")
    site.save("displays/lobby", address=site.simulators["lobby"][1], groups=["signs"])
    site.save("groups/signs", name="Signs")
    site.save("scenes/day", input="HDMI2", volume=21)
    site.save("schedules/hours", **schedule("signs"))
    wait_until_equal(site.statuses, {"fixed": "on", "lobby": "on"}, "the displays")
    return site


def test_the_site_lists_both_sources_and_takes_back_what_it_gave(mixed):
    before, yaml = mixed.site_file.read_text(), (mixed.rig.folder / "site.yaml").read_text()
    site = mixed.get("/api/site").json()
    assert [(each["id"], each["locked"]) for each in site["displays"]] == [
        ("fixed", True),
        ("lobby", False),
    ]
    assert site["scenes"] == {
        "night": {"power": "OFF", "locked": True},
        "day": {"input": "HDMI2", "volume": 21, "locked": False},
    }
    assert mixed.put("displays/lobby", site["displays"][1]).status == 200
    for kind, each in ("groups", "signs"), ("scenes", "day"), ("schedules", "hours"):
        assert mixed.put(f"{kind}/{each}", site[kind][each]).status == 200
    assert mixed.site_file.read_text() == before

    mixed.save("groups/signs", name="Other")
    assert mixed.site_file.with_suffix(".json.previous").read_text() == before
    assert (mixed.rig.folder / "site.yaml").read_text() == yaml
    assert mixed.get("/api/gateway").json()["group_names"] == {"signs": "Other"}


@pytest.mark.parametrize("web", [{"manage": False}, {"read_only": True}])
def test_403_without_manage_or_with_read_only_and_what_was_added_stays(mixed, web):
    mixed.settings["web"] |= web
    assert mixed.reload()
    address = {"address": mixed.simulate()}
    responses = [
        mixed.put("displays/new", address),
        mixed.delete("schedules/hours"),
        mixed.post("/api/site", {"edits": []}),
    ]
    responses += [
        mixed.post(f"/api/{each}", address) for each in ("scan", "probe", "identify", "doctor")
    ]
    assert {each.status for each in responses} == {403}
    assert mixed.get("/api/site").status == (200 if "read_only" in web else 403)
    mixed.gateway.end()
    mixed.start()
    wait_until_equal(mixed.statuses, {"fixed": "on", "lobby": "on"}, "the displays")


def test_each_refusal_has_its_status_and_changes_nothing(mixed):
    before = mixed.site_file.read_text()
    free, locked, own = (
        mixed.rig.closed_ports(1)[0],
        *(mixed.simulators[each][1] for each in ("fixed", "lobby")),
    )
    for entry, keys, expected in [
        ("displays/new", {"address": free, "profile": "/etc/passwd"}, (403, "profile")),
        ("displays/new", {"address": free, "allow_guarded": True}, (403, "allow_guarded")),
        ("displays/fixed", {"address": free}, (409, "id")),
        ("displays/FIXED", {"address": free}, (409, "id")),
        ("scenes/night", {"power": "ON"}, (409, "id")),
        ("displays/new", {"address": locked, "monitor_id": 5}, (409, "address")),
        ("displays/new", {"address": locked.replace(HOST, "localhost")}, (409, "address")),
        ("displays/lobby", {"address": own}, (409, None)),
        ("displays/new", {"address": own}, (422, "address")),
        ("displays/new", {"address": own.replace(HOST, "localhost")}, (422, "address")),
        ("displays/new", {"id": "other", "address": free}, (422, "id")),
        ("displays/LOBBY", {"address": free}, (422, "id")),
        ("displays/a%20b", {"address": free}, (422, "id")),
        ("displays/new", {"address": free, "nmae": "x"}, (422, "nmae")),
        ("displays/new", {"address": free, "baseline": "nothing"}, (422, "baseline")),
        ("displays/new", [], (422, None)),
        ("groups/empty", {}, (422, None)),
        ("scenes/up", {"volume": "UP"}, (422, "volume")),
        ("schedules/x", schedule("nobody"), (422, "for")),
    ]:
        assert refusal(mixed.put(entry, keys)) == expected, (entry, keys)
    for entry, status in (
        ("displays/fixed", 409),
        ("displays/lobby", 409),
        ("scenes/day", 409),
        ("scenes/none-such", 404),
    ):
        assert mixed.delete(entry).status == status, entry
    assert mixed.ask("PUT", "/api/site/scenes/x", "{", JSON).status == 400
    assert mixed.ask("PUT", "/api/site/scenes/x", "{}").status == 415
    assert mixed.put("scenes/x", {"POW": "ON"}, {"Origin": "http://example.net"}).status == 403
    assert mixed.ask("POST", "/api/site/scenes/x", "{}", JSON).status == 405
    assert mixed.put("rooms/x", {}).status == 404
    assert mixed.ask("POST", "/api/site", " " * 2**20 + "{}", JSON).status == 413
    assert (
        mixed.ask("POST", "/api/displays/lobby/set", iter([b" " * 2**16, b"{}"]), JSON).status
        == 413
    )
    assert (mixed.site_file.read_text(), mixed.problems()) == (before, {})


def test_422_has_the_message_that_check_gives(mixed):
    keys = {"address": mixed.rig.closed_ports(1)[0], "baud": 1234}
    message = mixed.put("displays/new", keys).json()["message"]
    file = mixed.rig.write(
        "wrong.yaml", json.dumps(mixed.settings | {"displays": [{"id": "new"} | keys]})
    )
    checked = subprocess.run(
        [PLANAR2MQTT, "check", "--config", file], capture_output=True, text=True
    )
    assert message.split(": ", 1) == [
        "site.json, displays/new/baud",
        checked.stderr.strip().split(":1: ")[1],
    ]


def test_412_for_an_entry_that_has_changed_and_of_many_at_once_one_wins(mixed):
    tag = mixed.get("/api/site/scenes/day").headers["ETag"]
    mixed.save("scenes/other", power="ON")
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        tries = list(
            pool.map(
                lambda volume: mixed.put("scenes/day", {"volume": volume}, {"If-Match": tag}),
                range(8),
            )
        )
    statuses = [each.status for each in tries]
    assert sorted(statuses) == [200] + [412] * 7
    assert mixed.saved()["scenes"]["day"] == {"volume": statuses.index(200)}
    assert mixed.put("scenes/other", {"power": "OFF"}, {"If-None-Match": "*"}).status == 412
    assert mixed.delete("scenes/other", {"If-Match": tag}).status == 412
    assert (
        mixed.put(
            "scenes/day", {"volume": 9}, {"If-Match": tries[statuses.index(200)].headers["ETag"]}
        ).status
        == 200
    )


def test_edits_and_reloads_at_once_lose_nothing(mixed):
    def add(number):
        mixed.save(f"scenes/s{number}", volume=number)
        mixed.gateway.send_signal(signal.SIGHUP)

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(30)))
    assert len(mixed.saved()["scenes"]) == 31
    assert len(mixed.get("/api/gateway").json()["scenes"]) == 32


def test_a_large_body_may_come_in_chunks_as_home_assistant_sends_it(site):
    site.start_managed()
    chunks = iter([b" " * 2**17, b'{"edits": [{"entry": "scenes/a", "keys": {"VOL": 1}}]}'])
    assert site.ask("POST", "/api/site", chunks, JSON).status == 200


def test_a_kill_among_saves_loses_none_that_was_confirmed(site):
    confirmed = []

    def keep_saving():
        with contextlib.suppress(OSError, http.client.HTTPException):
            while site.put("scenes/count", {"volume": (len(confirmed) + 1) % 100}).status == 200:
                confirmed.append(True)

    for more in 1, 3, 5, 8, 13:
        site.start_managed()
        assert site.problems() == {}
        goal = len(confirmed) + more
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            pool.submit(keep_saving)
            wait_for(lambda goal=goal: len(confirmed) >= goal, "saves")
            site.gateway.end()
        assert (site.saved()["scenes"]["count"]["volume"] - len(confirmed)) % 100 in {0, 1}


def test_a_save_does_not_take_on_a_half_edited_configuration(mixed):
    mixed.rig.write("site.yaml", "displays: [")
    mixed.save("scenes/more", volume=1)
    assert set(mixed.statuses()) == {"fixed", "lobby"}


def test_a_scene_of_the_pages_outranks_only_a_hold_of_the_pages(mixed):
    mixed.save(
        "displays/lobby",
        address=mixed.simulators["lobby"][1],
        groups=["signs"],
        hold={"MIN": "HDMI1"},
    )
    wait_until_equal(mixed.statuses, {"fixed": "on", "lobby": "on"}, "the displays")
    fixed, lobby = (
        mixed.post(f"/api/displays/{each}/set", {"OVERRIDE": "day"}).json()
        for each in ("fixed", "lobby")
    )
    assert [(each["command"], each["code"]) for each in fixed["errors"]] == [("MIN", "held")]
    assert lobby["ok"]
    expect_at_display(mixed, "MIN", "HDMI2")
    expect_at_display(mixed, "VOL", "21", "fixed")
    assert mixed.at_display("get", "fixed", "MIN") == "HDMI1"
    assert not mixed.post("/api/displays/fixed/set", {"MIN": "HDMI2"}).json()["ok"]

    assert mixed.delete("schedules/hours").status == mixed.delete("groups/signs").status == 200
    assert mixed.delete("displays/lobby").status == 200
    assert list(mixed.statuses()) == ["fixed"]
    assert mixed.at_display("get", "lobby", "MIN") == "HDMI1"


def test_the_configuration_wins_and_what_lost_its_object_is_disabled_by_itself(mixed):
    mixed.save("schedules/late", **schedule("fixed"))
    mixed.settings["displays"] = [
        {"id": "lobby", "address": mixed.rig.closed_ports(1)[0], "groups": ["signs"]}
    ]
    assert mixed.reload()
    assert (
        mixed.get("/api/displays/lobby").json()["address"]
        == mixed.settings["displays"][0]["address"]
    )
    assert "the display lobby from the page is disabled" in mixed.problems()["entry_disabled"]
    assert [each["entry"] for each in mixed.get("/api/site").json()["disabled"]] == [
        "displays/lobby",
        "schedules/late",
    ]
    assert [each["id"] for each in mixed.get("/api/schedules").json()] == ["hours"]
    mixed.save("scenes/more", volume=1)
    assert list(mixed.saved()["schedules"]) == ["hours", "late"]


def test_while_the_file_is_damaged_nothing_is_cleared_or_written_over(mixed):
    mixed.add_unplugged("leaving")
    assert mixed.reload()
    kept = "planar/lobby/info", "planar/signs/#", "planar/leaving/info"
    wait_for(lambda: all(mixed.retained(each) for each in kept), "their topics")
    whole = mixed.site_file.read_text()
    mixed.site_file.write_text(whole[:40])
    assert mixed.put("scenes/x", {"volume": 1}).status == 503
    assert mixed.reload()
    assert "lobby" in mixed.statuses()

    mixed.gateway.end()
    mixed.settings["displays"].pop()
    mixed.start()
    assert "not valid JSON" in mixed.problems()["site_unreadable"]
    assert mixed.put("scenes/x", {"volume": 1}).status == 503
    # A gateway that starts later shows that the time for clearing has passed.
    witness = mixed.listen("other/#")
    for count in 2, 1:
        other = mixed.rig.gateway([mixed.broker_port], mixed.rig.closed_ports(count), "other")
        witness.expect("other/gateway/main/availability", "online")
        if count == 2:
            # Only a display whose info names the gateway is ever cleared.
            witness.wait_for(lambda: witness.latest.get("other/d1/info"), "its info")
        else:
            witness.expect("other/d1/info", "")
        witness.expect("other/d1/availability", "offline" if count == 2 else "")
        other.end()
        witness.expect("other/gateway/main/availability", "offline")
    assert all(mixed.retained(each) for each in kept)
    assert mixed.site_file.read_text() == whole[:40]

    mixed.site_file.write_text(whole)
    wait_until_equal(
        lambda: (mixed.statuses().get("lobby"), mixed.problems()), ("on", {}), "the mended file"
    )
    wait_until_equal(
        lambda: mixed.retained("planar/leaving/#"), {}, "the clearing that was put off"
    )
    assert mixed.retained("planar/lobby/info")


def test_a_file_that_vanishes_is_written_anew(mixed):
    mixed.settings["schedules"] = {"own": schedule("lobby")}
    assert mixed.reload()
    before = mixed.site_file.read_text()
    for step in mixed.reload, lambda: mixed.save("groups/signs", name="Signs"):
        mixed.site_file.unlink()
        assert step()
        assert (mixed.site_file.read_text(), set(mixed.statuses())) == (before, {"fixed", "lobby"})


def test_a_reload_that_names_another_state_directory_writes_nothing_there(mixed):
    other = mixed.rig.folder / "other"
    other.mkdir()
    mixed.settings["state_dir"] = str(other)
    assert not mixed.reload()
    assert (list(other.iterdir()), set(mixed.statuses())) == ([], {"fixed", "lobby"})


def test_check_names_a_display_that_is_disabled(mixed):
    mixed.settings["web"]["manage"] = ["192.0.2.0/24"]
    assert mixed.reload()
    command = [PLANAR2MQTT, "check", "--config", mixed.rig.folder / "site.yaml"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0
    assert "the display lobby from the page is disabled" in checked.stderr


def test_a_sheets_group_is_the_one_with_its_very_name(mixed):
    keys = mixed.get("/api/site/displays/lobby").json()
    mixed.save("displays/lobby", **keys | {"groups": ["signs", "floor-1", "floor-1-2"]})
    mixed.save("groups/floor-1", name="Floor 1")
    mixed.save("groups/floor-1-2", name="Floor -1")
    for name, meant in (
        ("Floor -1", "floor-1-2"),
        ("floor -1", "floor-1-2"),
        ("Floor 1", "floor-1"),
        ("floor-1", "floor-1"),
    ):
        sheet = f"id,address,groups\nnew,127.0.0.9,{name}\n"
        response = mixed.ask("POST", "/api/site/sheet", sheet, {"Content-Type": "text/csv"})
        assert response.json()["rows"][0]["keys"]["groups"] == [meant], name


def test_a_full_sheet_has_room_for_its_groups(mixed):
    displays = [
        {
            "entry": f"displays/d{n}",
            "keys": {"address": f"127.9.{n // 250}.{n % 250 + 1}", "groups": [f"g{n % 20}"]},
        }
        for n in range(5000)
    ]
    groups = [{"entry": f"groups/g{n}", "keys": {}} for n in range(20)]
    assert mixed.post("/api/site?dry_run", {"edits": displays + groups}).status == 200


def test_a_save_that_the_disk_refuses_changes_nothing(mixed):
    before = mixed.site_file.read_text()
    mixed.site_file.with_suffix(".json.new").mkdir()
    response = mixed.put("scenes/x", {"volume": 1})
    assert (response.status, "can't be written" in response.json()["message"]) == (503, True)
    assert mixed.site_file.read_text() == before
    assert len(mixed.get("/api/gateway").json()["scenes"]) == 2


def test_a_second_gateway_with_the_same_folder_leaves_the_pages_displays_alone(mixed):
    first = mixed.gateway
    mixed.port = unused_port()
    mixed.settings = {
        "web": {"listen": f"{HOST}:{mixed.port}", "manage": True},
        "state_dir": "state",
    }
    mixed.start()
    assert (mixed.statuses(), set(mixed.problems())) == ({}, {"site_unreadable", "store_failed"})
    assert mixed.put("scenes/x", {"volume": 1}).status == 503
    first.end()
    wait_until_equal(mixed.statuses, {"lobby": "on"}, "the page's display")


def test_subcommands_see_the_pages_displays(mixed):
    wait_for(lambda: mixed.retained("planar/lobby/status"), "its status")
    for command in "check", "status", "homeassistant", "report":
        assert "lobby" in output_of(
            PLANAR2MQTT, command, "--config", mixed.rig.folder / "site.yaml"
        )
    mixed.gateway.end()
    assert "lobby" in output_of(PLANAR2MQTT, "report", "--config", mixed.rig.folder / "site.yaml")
    assert "lobby" in output_of(PLANAR2MQTT, "check", "--state-dir", mixed.site_file.parent)


@pytest.mark.usefixtures("own_network")
def test_format_1_opens_whole_and_its_export_runs_alike(rig):
    site = Site(rig)
    site.site_file.parent.mkdir()
    shutil.copy(ROOT / "tests/fixtures/site-v1.json", site.site_file)
    site.start_without_file()
    assert site.problems() == {}
    exported = site.rig.write("exported.yaml", site.get("/api/site/export").body.decode())
    before, after = (
        json.loads(subprocess.check_output([PLANAR2MQTT, "check", "--json", *flags]))
        for flags in (
            ["--state-dir", site.site_file.parent],
            ["--config", exported, "--state-dir", rig.folder],
        )
    )
    for kind in "displays", "groups", "scenes", "schedules":
        assert len(before[kind]) == len(site.saved()[kind]) > 0
        assert after[kind] == before[kind]
    assert before["displays"][0]["name"] == "Lobby ${HOME} $${HOME} #: é"
    site.gateway.end()
    site.gateway = site.rig.run_gateway(exported)
    site.gateway.wait_for_port(site.port)
    assert [each["locked"] for each in site.get("/api/site").json()["displays"]] == [True] * 3


def test_a_thousand_are_added_at_once_and_a_save_disturbs_no_other(site):
    site.start_managed()
    addresses = site.rig.displays(1000)
    edits = [
        {
            "entry": f"displays/d{number}",
            "keys": {"address": each, "name": f"Screen {number}", "poll": "2s"},
        }
        for number, each in enumerate(addresses)
    ]
    assert site.post("/api/site", {"edits": edits}).status == 200
    wait_until_equal(lambda: set(site.statuses().values()), {"on"}, "all displays")
    wait_until_equal(lambda: len(site.retained("planar/+/status")), 1000, "their topics")
    broker = site.listen("planar/+/availability", "planar/+/status", "planar/+/result")

    def connections():
        lines = output_of("ss", "-Htn", "state", "established", "dst", "127.77.0.0/16").splitlines()
        pairs = [line.split()[2:4] for line in lines]
        return {far: near for near, far in pairs if far in addresses[1:]}

    before = connections()
    site.save("displays/d0", address=addresses[0], hold={"VOL": 5})
    site.save("displays/d1", address=addresses[1], name="Renamed", poll="2s")
    assert broker.ask("d1/get/POW")["ok"]
    assert (len(before), connections()) == (999, before)
    assert {
        topic.split("/")[1]
        for topic in list(broker.latest)
        if broker.published(topic) and "/result" not in topic
    } <= {"d0"}


def test_a_scan_finds_each_monitor_id_and_connects_to_nothing_in_use(mixed):
    line = mixed.simulate_line(3, 4, 9, 200, 255, options=["--baud", 9600])
    used = mixed.rig.enter_context(socket.create_server((HOST, unused_port())))
    port = used.getsockname()[1]
    mixed.save("displays/mute", address=f"{HOST}:{port}", timeout="1m")
    mixed.rig.enter_context(used.accept()[0])
    result = mixed.post("/api/scan", {"targets": [line, "localhost", HOST], "ports": [port]}).json()
    rows = [
        (each["status"], each.get("monitor_id"), each.get("baud")) for each in result["displays"]
    ]
    assert rows == [("new", each, 9600) for each in (3, 4, 9, 200, 255)] + [("in use", None, None)]
    assert len({each["serial"] for each in result["displays"][:5]}) == 5
    for route in "probe", "identify":
        assert mixed.post(f"/api/{route}", {"address": f"localhost:{port}"}).status == 409
    used.setblocking(False)
    with pytest.raises(BlockingIOError):
        used.accept()
    for body in (
        {},
        {"targets": []},
        {"targets": ["10.0.0.0/8"]},
        {"targets": [HOST], "ports": [0]},
        {"targets": [HOST], "port": 1},
    ):
        assert mixed.post("/api/scan", body).status == 422, body


@pytest.mark.parametrize("way", ["request", "hanging up"])
def test_a_scan_reports_its_progress_and_lets_go_when_it_is_cancelled(site, way):
    site.start_managed()
    silent = site.rig.enter_context(socket.create_server((HOST, unused_port())))
    body = json.dumps({"targets": [HOST], "ports": [silent.getsockname()[1]]})
    connection = site.connect()
    connection.request("POST", "/api/scan", body, JSON | {"Accept": "application/x-ndjson"})
    stream = connection.getresponse()
    assert set(json.loads(stream.readline())) == {"stage", "done", "total"}
    assert site.ask("POST", "/api/scan", body, JSON).status == 409
    silent.accept()[0].close()
    asking = site.rig.enter_context(silent.accept()[0])
    if way == "request":
        assert site.ask("DELETE", "/api/scan").json() == {"cancelled": True}
        assert json.loads(stream.read().splitlines()[-1]) == {
            "error": {"message": "the scan was cancelled"}
        }
    stream.close()
    # The whole search is 256 reads, of 7 bytes each.
    assert len(asking.makefile("rb").read()) < 100
