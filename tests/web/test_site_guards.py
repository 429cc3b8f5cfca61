"""What `web.manage` keeps a browser from reaching. Each test has a network of its own."""

import os
import pty
import socket
import subprocess

import pytest
from harness.network import add_empty_network
from harness.programs import PLANAR2MQTT
from harness.waiting import wait_for, wait_until_equal
from served_site import Site


@pytest.fixture
def site(own_network, rig):
    add_empty_network(rig, "192.0.2", 21)
    add_empty_network(rig, "169.254.7", 21)
    add_empty_network(rig, "192.168.7", 21)
    return Site(rig)


def listen(site, host):
    server = site.rig.enter_context(socket.create_server((host, 23)))
    server.setblocking(False)
    return server


def expect_no_visit(server):
    with pytest.raises(BlockingIOError):
        server.accept()


def statuses_for(site, address):
    keys = {"address": address}
    responses = site.put("displays/x", keys), site.post("/api/scan", {"targets": [address]})
    return {
        each.status
        for each in (*responses, site.post("/api/probe", keys), site.post("/api/identify", keys))
    }


def start_with_hosts(site, manage):
    """Return the gateway's own /etc/hosts."""
    hosts = site.rig.write("hosts", "")
    site.settings["web"]["manage"] = manage
    site.settings["state_dir"] = "state"
    own_hosts = (
        "unshare",
        "--mount",
        "sh",
        "-c",
        f'mount --bind {hosts} /etc/hosts && exec "$@"',
        "sh",
    )
    site.gateway = site.rig.start(
        "gateway", *own_hosts, PLANAR2MQTT, "run", "--config", site.write()
    )
    site.gateway.wait_for_port(site.port)
    return hosts


@pytest.mark.parametrize(
    ("manage", "host"),
    [
        (True, "192.0.2.21"),
        (["192.0.2.0/24"], "192.168.7.21"),
        (True, "169.254.7.21"),
        (["0.0.0.0/0", "::/0"], "169.254.7.21"),
    ],
)
def test_an_address_outside_is_refused_in_every_spelling(site, manage, host):
    server = listen(site, host)
    start_with_hosts(site, manage).write_text(f"{host} screen.test\n")
    in_hex = "0x" + socket.inet_aton(host).hex()
    for address in host, f"telnet://{host}", f"[::ffff:{host}]:23", in_hex, "screen.test":
        assert statuses_for(site, address) == {403}, address
    assert site.post("/api/scan", {"targets": [host.replace(".21", ".0/24")]}).status == 403
    expect_no_visit(server)
    assert not site.site_file.exists()


def test_a_name_is_checked_after_each_look_up(site):
    display, _ = site.rig.display("--model", "EP6524K", address="192.168.7.21:23")
    outside = listen(site, "169.254.7.21")
    hosts = start_with_hosts(site, True)
    hosts.write_text("192.168.7.21 screen.test\n")
    site.save("displays/lobby", address="screen.test")
    wait_until_equal(site.statuses, {"lobby": "on"}, "the display")
    hosts.write_text("169.254.7.21 screen.test\n")
    display.end()
    wait_for(
        lambda: "link-local" in f"{site.get('/api/displays/lobby').json()['link_failure']}",
        "the refusal",
    )
    expect_no_visit(outside)


def test_a_name_that_comes_to_lead_to_a_locked_display_is_not_followed(site):
    site.add("fixed", hold={"VOL": 10})
    hosts = start_with_hosts(site, True)
    site.save(
        "displays/other", address=site.simulators["fixed"][1].replace("127.0.0.1", "later.test")
    )
    hosts.write_text("127.0.0.1 later.test\n")
    wait_for(
        lambda: "configuration" in f"{site.get('/api/displays/other').json()['link_failure']}",
        "the refusal",
    )
    assert not site.post("/api/displays/other/set", {"VOL": 70}).json()["ok"]


def test_a_path_must_be_a_serial_port_when_it_is_saved_and_when_it_is_opened(site):
    folder = site.rig.folder
    file = site.rig.write("file", "untouched")
    os.mkfifo(folder / "pipe")
    master, terminal = pty.openpty()
    for each in master, terminal:
        site.rig.callback(os.close, each)
    shell = site.rig.start(
        "shell",
        "setsid",
        "--ctty",
        "sh",
        "-c",
        "echo ready; exec sleep 600",
        stdin=terminal,
        stdout=subprocess.PIPE,
    )
    shell.stdout.readline()
    site.start_managed()
    for path in (
        file,
        folder,
        folder / "pipe",
        folder / "missing",
        "/dev/null",
        os.ttyname(terminal),
        "./file",
    ):
        assert statuses_for(site, str(path)) == {403}, path

    line = site.simulate_line(1)
    site.save("displays/lobby", address=line)
    wait_until_equal(site.statuses, {"lobby": "on"}, "the display")
    (folder / "swap").symlink_to(file)
    (folder / "swap").replace(line)
    site.rig.programs("simulator")[-1].end()
    wait_for(
        lambda: (
            "there is no serial port at"
            in f"{site.get('/api/displays/lobby').json()['link_failure']}"
        ),
        "the refusal",
    )
    assert file.read_text() == "untouched"
    site.save("displays/lobby", address=line, name="It can still be renamed")


def test_a_list_limits_paths_and_a_narrower_one_disables_what_is_outside(site):
    line = site.simulate_line(1)
    allowed = site.rig.folder / "allowed"
    site.start_managed(["192.0.2.0/24", str(allowed)])
    assert statuses_for(site, line) == statuses_for(site, f"{allowed}/../line") == {403}
    site.save("displays/lobby", address=site.simulate(address="192.0.2.21:23"))
    site.settings["web"]["manage"] = True
    assert site.reload()
    assert site.statuses() == {}
    assert "192.0.2.21 is outside" in site.problems()["entry_disabled"]


def test_it_suggests_the_networks_within_reach_and_scans_only_when_asked(site):
    display, _ = site.rig.display("--model", "EP6524K", "--trace", address="192.168.7.21:23")
    site.start_managed()
    assert site.get("/api/scan").json()["networks"] == ["192.168.7.0/24"]
    behind_proxy = site.get("/api/scan", headers={"X-Forwarded-For": "10.1.2.3, 172.30.32.1"})
    assert behind_proxy.json()["networks"] == ["192.168.7.0/24", "10.1.2.0/24"]
    assert " read " not in display.log()
    [found] = site.post("/api/scan", {"targets": ["192.168.7.0/24"]}).json()["displays"]
    assert (found["status"], found["address"], found["model"]) == (
        "new",
        "192.168.7.21:23",
        "EP6524K",
    )
    assert " write " not in display.log()
