"""`scan`, on networks of the test's own, and what it leads to."""

import csv
import gzip
import json
import os
import pty
import socket
import subprocess
from xml.etree import ElementTree

import pytest
from harness.network import add_empty_network
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import wait_until_equal
from playwright.sync_api import expect


def scan(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([PLANAR2MQTT, "scan", *map(str, arguments)], text=True, **options)


@pytest.mark.usefixtures("own_network")
def test_it_tells_displays_from_silent_ports_and_only_reads(rig):
    add_empty_network(rig, "192.0.2", 21, 22, 30, 254)
    on, _ = rig.display("--model", "EP6524K", "--trace", address="192.0.2.21:23")
    rig.display("--model", "EP6504K", "--standby", address="192.0.2.22:23")
    rig.display("--model", "EP6504K", "--fault", "echo", address="192.0.2.254:4001")
    rig.enter_context(socket.create_server(("192.0.2.30", 23)))

    done = scan("192.0.2.0/24", "--port", 23, "--port", 4001, "--json")
    found = json.loads(done.stdout)
    assert done.returncode == 0
    assert [(each["address"], each["model"], each["power"]) for each in found] == [
        ("192.0.2.21:23", "EP6524K", "ON"),
        ("192.0.2.22:23", "", "OFF"),
        ("192.0.2.254:4001", "EP6504K", "ON"),
    ]
    assert done.stderr == "warning: 192.0.2.30:23 is open, and no display answers (silence)\n"
    assert " read " in on.log()
    assert " write " not in on.log()
    assert found[0]["serial"] == output_of(PLANAR2MQTT, "get", "192.0.2.21", "SER").strip()

    displays, others = scan("192.0.2.21-30").stdout.split("\n\n")
    assert [line.split()[0] for line in displays.splitlines()] == [
        "ADDRESS",
        "192.0.2.21:23",
        "192.0.2.22:23",
    ]
    assert "192.0.2.30:23 (silence)" in others


@pytest.mark.usefixtures("own_network")
def test_it_takes_names_serial_ports_and_a_converter_in_telnet_mode(rig):
    # ser2net takes no IPv4 address to listen on while 127.0.0.1 is the only one that there is.
    add_empty_network(rig, "198.51.100")
    for name in "direct", "far":
        command = "simulate", "--model", "EP6524K", "--pty", rig.folder / name, "--baud", 9600
        rig.start("simulator", PLANAR2MQTT, *command, stdout=subprocess.PIPE).stdout.readline()
    port = unused_port()
    converter = f"""
connection: &far
  accepter: telnet,tcp,{HOST},{port}
  connector: serialdev,{rig.folder}/far,9600n81,local
"""
    rig.start(
        "ser2net",
        "ser2net",
        "-n",
        "-u",
        "-P",
        rig.folder / "pid",
        "-c",
        rig.write("ser2net.yaml", converter),
    ).wait_for_port(port)
    done = scan("./direct", "./absent", f"localhost:{port}", "--json", cwd=rig.folder)
    assert [(each["address"], each["model"]) for each in json.loads(done.stdout)] == [
        (f"{rig.folder}/direct", "EP6524K"),
        (f"telnet://localhost:{port}", "EP6524K"),
    ]
    assert "absent" in done.stderr


def test_finding_none_is_a_failure_that_says_what_was_not_tried():
    done = scan("203.0.113.0/24", "--json")
    assert (done.returncode, json.loads(done.stdout)) == (1, [])
    assert "254 of 254 ports could not be tried: Network is unreachable" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "target is required"),
        (["127.0.0.0/19"], "4,096"),
        ([HOST, "--json", "--csv"], "excludes"),
    ],
)
def test_bad_usage(arguments, message):
    done = scan(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_progress_shows_on_a_terminal(rig):
    ours, theirs = pty.openpty()
    for end in ours, theirs:
        rig.callback(os.close, end)
    scan("127.0.9.1-3", "--port", 1, stderr=theirs)
    # A terminal hands its text on in pieces, and may do so after the program has ended.
    os.write(theirs, b"\n")
    with open(ours, "rb", closefd=False) as terminal:
        assert b"3/3" in terminal.readline()


def test_a_displays_text_stays_text_in_a_spreadsheet(rig):
    names = ["=1+1", "+3", "-2e3", "@SUM(1)", "007", "Mar 4", "TRUE", 'a,"=2"', "b;=1+1", "Plain"]
    addresses = [
        rig.display("--model", "EP6524K", "--fault", f"model-name={name}")[1] for name in names
    ]
    sheet = rig.write("found.csv", scan(*addresses, "--csv").stdout)
    assert [each["address"] for each in csv.DictReader(sheet.read_text().splitlines())] == addresses

    output_of("ssconvert", sheet, rig.folder / "found.gnumeric")
    workbook = ElementTree.fromstring(gzip.decompress((rig.folder / "found.gnumeric").read_bytes()))
    cells = [each for each in workbook.findall(".//{*}Cell") if each.get("Col") == "5"][1:]
    text = "60"
    assert [each.get("ValueType") for each in cells] == [text] * len(names)
    assert [each.text.replace("'", "") for each in cells] == names


def test_twenty_displays_from_a_scan_to_the_page(site, open_page):
    _, addresses = site.rig.simulator(20)
    host, first = addresses[0].split(":")
    found = scan(host, "--port", f"{first}-{int(first) + 19}", "--csv")
    site.settings["displays"] = str(site.rig.write("displays.csv", found.stdout))
    site.start_and_settle()
    assert "warning" not in site.gateway.log()

    page = open_page(site.url)
    page.get_by_label("Select all 20 displays").check()
    page.get_by_role("button", name="Turn off").click()
    page.get_by_role("alertdialog").get_by_role("button", name="Turn off").click()
    expect(page.get_by_text("Turn off: 20 done (")).to_be_visible()
    wait_until_equal(
        lambda: [each["power"] for each in json.loads(scan(*addresses, "--json").stdout)],
        ["OFF"] * 20,
        "the displays",
    )
