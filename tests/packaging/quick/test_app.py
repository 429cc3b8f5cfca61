"""The Home Assistant app's start-up, with a stand-in Supervisor and a real broker."""

import json
import os
import pwd
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest
import yaml
from harness.app import app_environment
from harness.network import separate_network
from harness.ports import unused_port
from harness.programs import PLANAR2MQTT, ROOT, output_of
from harness.waiting import PATIENCE, wait_for
from harness.web import fetch
from options_schema import validated
from supervisor import TOKEN, Supervisor

DESCRIPTION = yaml.safe_load((ROOT / "config.yaml").read_text())

# Text that a shell, JSON, YAML or the gateway's own ${NAME} would each take for something else.
AWKWARD = "a \"b\" 'c' \\n ${HOME} $${HOME} $(id) `id` #: {é} 🖥"


def example_in_manual():
    section = (ROOT / "docs/install.md").read_text().split("## The Home Assistant app")[1]
    return yaml.safe_load(section.split("```yaml")[1].split("```")[0])


class Broker:
    def __init__(self, rig, folder):
        port = unused_port()
        self.service = {"host": "127.0.0.1", "port": port, "ssl": False, "protocol": "3.1.1"}
        self.service |= {"username": "addons", "password": AWKWARD, "addon": "core_mosquitto"}
        self.client = ["-h", "127.0.0.1", "-p", str(port), "-u", "addons", "-P", AWKWARD]
        output_of("mosquitto_passwd", "-b", "-c", folder / "passwords", "addons", AWKWARD)
        rig.mosquitto(f"allow_anonymous false\npassword_file {folder}/passwords\n", port=port)

    def publish(self, topic, payload):
        output_of("mosquitto_pub", *self.client, "-t", topic, "-m", payload)

    def read(self, topic):
        wait = ["-C", "1", "-W", str(PATIENCE)]
        return output_of("mosquitto_sub", *self.client, "-t", topic, *wait).strip()


class App:
    def __init__(self, rig, folder, supervisor):
        self.rig = rig
        self.options = folder / "options.json"
        self.configuration = folder / "configuration.json"
        self.port = unused_port()
        self.environment = app_environment(folder, self.port)
        self.environment |= {"SUPERVISOR_TOKEN": TOKEN, "APP_SUPERVISOR_URL": supervisor.url}

    def start(self, **changes):
        """Save the manual's example, with no displays, and with these changes."""
        return self.start_with(example_in_manual() | {"displays": []} | changes)

    def start_with(self, options):
        """The Supervisor checks what is saved by itself, and adds the defaults at the start."""
        saved = validated(options, DESCRIPTION["schema"])
        self.options.touch(mode=0o600)
        self.options.write_text(json.dumps(DESCRIPTION["options"] | saved))
        program = self.rig.start("app", ROOT / "deploy/homeassistant/start", env=self.environment)
        self.log = program.log_file
        return program

    def understood(self):
        wait_for(lambda: "the gateway" in self.log.read_text(), "the gateway to start")
        check = PLANAR2MQTT, "check", "--json", "--config", self.configuration
        # Without TZ, sync_clock draws a warning on a host that is on UTC.
        return json.loads(output_of(*check, env=os.environ | {"TZ": "Europe/Berlin"}))


@pytest.fixture
def folder():
    """Unlike tmp_path, one that the app's user can enter."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def broker(rig, tmp_path):
    return Broker(rig, tmp_path)


@pytest.fixture
def supervisor():
    with Supervisor() as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture
def app(rig, folder, supervisor):
    return App(rig, folder, supervisor)


@pytest.fixture
def simulate(rig):
    def address_of(*place):
        command = [PLANAR2MQTT, "simulate", "--model", "EP6524K", *place]
        simulator = rig.start("simulator", *command, stdout=subprocess.PIPE, text=True)
        return simulator.stdout.readline().strip()

    return address_of


def test_it_drives_a_display_through_the_supervisors_broker(app, supervisor, broker, simulate):
    supervisor.broker = broker.service
    address = simulate("--listen", "127.0.0.1:0")
    gateway = app.start(displays=[{"id": "007", "address": address, "name": AWKWARD}])

    assert broker.read("planar/007/availability") == "online"
    assert json.loads(broker.read("planar/007/info"))["name"] == AWKWARD
    assert "components" in json.loads(broker.read("homeassistant/device/planar_007/config"))
    broker.publish("planar/007/set/BRI", "37")
    wait_for(lambda: broker.read("planar/007/state/BRI") == "37", "the new brightness")

    gateway.terminate()
    assert gateway.wait(PATIENCE) == 0
    assert broker.read("planar/gateway/homeassistant/availability") == "offline"
    assert AWKWARD not in app.log.read_text()


def test_it_gives_up_root_and_the_token_yet_opens_a_serial_port(
    app, supervisor, broker, simulate, folder
):
    supervisor.broker = broker.service
    port = Path(simulate("--pty", folder / "port"))
    os.chown(port, 0, 18)
    port.chmod(0o660)
    gateway = app.start(displays=[{"id": "lobby", "address": str(port)}])

    assert broker.read("planar/lobby/availability") == "online"
    process = Path(f"/proc/{gateway.pid}")
    assert f"Uid:\t{pwd.getpwnam('nobody').pw_uid}\t" in (process / "status").read_text()
    assert TOKEN not in (process / "environ").read_text()
    assert app.configuration.stat().st_mode & 0o077 == 0


def test_it_waits_for_a_broker_and_says_so_once(app, supervisor, broker):
    app.start()
    wait_for(lambda: supervisor.requests >= 2, "a second request")
    supervisor.broker = broker.service
    assert broker.read("planar/gateway/homeassistant/availability") == "online"
    assert app.log.read_text().count("(Service not enabled). Start the Mosquitto") == 1


def test_it_says_why_the_supervisor_refuses(app, supervisor, broker):
    supervisor.broker = broker.service
    app.environment["SUPERVISOR_TOKEN"] = "another"
    app.start()
    wait_for(lambda: "401: Unauthorized" in app.log.read_text(), "the refusal in the log")


def test_a_broker_in_the_options_needs_no_supervisor(app, supervisor, broker):
    url = f"mqtt://127.0.0.1:{broker.service['port']}"
    mqtt = {"url": url, "username": "addons", "password": AWKWARD, "base_topic": "site/av"}
    app.start(name="attic", mqtt=mqtt)
    assert broker.read("site/av/gateway/attic/availability") == "online"
    assert supervisor.requests == 0


def test_the_supervisors_password_does_not_go_with_another_user_name(app, supervisor):
    port = unused_port()
    supervisor.broker = {
        "host": "127.0.0.1",
        "port": port,
        "ssl": True,
        "username": "a",
        "password": "b",
    }
    app.start(mqtt={"url": "", "username": "mine"})
    mqtt = app.understood()["mqtt"]
    assert (mqtt["url"], mqtt["username"]) == (f"mqtts://127.0.0.1:{port}", "mine")
    assert "password" not in mqtt


def test_the_options_of_a_display_reach_the_gateway(app, supervisor, broker):
    supervisor.broker = broker.service
    plain = {"id": "lobby", "address": f"127.0.0.1:{unused_port()}", "groups": ["a", "b"]}
    plain |= {"model": "EP6504K", "monitor_id": 0, "poll": "3s", "sync_clock": True}
    reshaped = {"baud": "9600", "area": "", "hold": ["KLC=ON"], "input_names": ["HDMI1 = A=B"]}
    app.start(displays=[plain | reshaped])
    [display] = app.understood()["displays"]
    expected = plain | {"baud": 9600, "hold": {"KLC": "ON"}, "input_names": {"HDMI1": "A=B"}}
    assert {key: display[key] for key in expected} == expected
    assert "area" not in display


def test_options_that_yaml_takes_for_numbers_need_no_quotes(app, supervisor, broker):
    supervisor.broker = broker.service
    display = {"id": 7, "address": f"127.0.0.1:{unused_port()}", "baud": 9600}
    display |= {"name": 101, "area": 2.5, "groups": [3]}
    display |= {"poll": 5, "full_poll": 600, "timeout": 0.5, "gap": 0}
    groups = [{"id": 3, "name": 300, "area": 2}]
    app.start(name=1, displays=[display], groups=groups, mqtt={"username": 42, "base_topic": 9})

    understood = app.understood()
    expected = {"id": "7", "baud": 9600, "name": "101", "area": "2.5", "groups": ["3"]}
    expected |= {"poll": "5s", "full_poll": "10m", "timeout": "500ms", "gap": "0ms"}
    assert {key: understood["displays"][0][key] for key in expected} == expected
    assert understood["groups"] == {"3": {"name": "300", "area": "2"}}
    assert understood["name"] == "1"
    assert (understood["mqtt"]["username"], understood["mqtt"]["base_topic"]) == ("42", "9")


def test_a_gap_with_no_unit_is_not_taken_for_seconds(app, supervisor, broker):
    supervisor.broker = broker.service
    gateway = app.start(
        displays=[{"id": "lobby", "address": f"127.0.0.1:{unused_port()}", "gap": 5}]
    )
    assert gateway.wait(PATIENCE) == 2
    assert 'gap: "5" is not a duration such as 1500ms' in app.log.read_text()


def test_states_and_numbers_reach_the_gateway(app, supervisor, broker):
    displays = [{"id": "a", "address": "127.0.0.1:1"}, {"id": "b", "address": "127.0.0.1:2"}]
    displays[1]["states"] = "CON, sharpness"
    supervisor.broker = broker.service
    app.start(displays=displays, states="everyday", mqtt={"numeric": True})
    understood = app.understood()
    assert [each["states"] for each in understood["displays"]] == ["everyday", ["CON", "SHARPNESS"]]
    assert understood["mqtt"]["numeric"]


def test_groups_entities_and_snapshots_reach_the_gateway(app, supervisor, broker):
    supervisor.broker = broker.service
    displays = [
        {"id": name, "address": f"127.0.0.1:{unused_port()}", "groups": ["wall"]} for name in "ab"
    ]
    displays[1]["entities"] = "CON, sharpness,"
    groups = [{"id": "wall", "name": AWKWARD, "area": ""}]
    app.start(displays=displays, groups=groups, entities="everyday", mqtt={"snapshot": True})
    understood = app.understood()
    assert understood["groups"] == {"wall": {"name": AWKWARD}}
    assert [each["entities"] for each in understood["displays"]] == [
        "everyday",
        ["CON", "SHARPNESS"],
    ]
    assert understood["mqtt"]["snapshot"] is True


def test_the_page_is_the_ingress_panel(app, supervisor, broker):
    supervisor.broker = broker.service
    app.start(web_read_only=True).wait_for_port(app.port)
    web = app.understood()["web"]
    assert (web["ingress"], web["read_only"]) == (True, True)
    assert fetch(app.port, "/")[0] == 403
    assert (DESCRIPTION["ingress"], DESCRIPTION["panel_admin"]) == (True, True)
    assert (
        f"0.0.0.0:{DESCRIPTION['ingress_port']}"
        in (ROOT / "deploy/homeassistant/start").read_text()
    )


@pytest.mark.parametrize(
    ("option", "understood"),
    [
        ({}, True),
        ({"web_manage": False}, None),
        ({"web_manage": "192.0.2.0/24, /dev/serial/by-id"}, ["192.0.2.0/24", "/dev/serial/by-id"]),
    ],
)
def test_the_page_manages_the_site_unless_an_option_says_otherwise(
    app, supervisor, broker, option, understood
):
    supervisor.broker = broker.service
    app.start(**option)
    assert app.understood()["web"].get("manage") == understood


def test_a_bad_option_stops_it_with_the_reason(app, supervisor, broker):
    supervisor.broker = broker.service
    gateway = app.start(displays=[{"id": "lobby", "address": "127.0.0.1", "model": "EP1"}])
    assert gateway.wait(PATIENCE) == 2
    assert '"EP1" is not a known model' in app.log.read_text()


def test_the_manuals_example_saves_and_runs_as_it_is_printed(rig, folder):
    # Its display's address must lead nowhere.
    with separate_network(), Supervisor(broker={"host": "127.0.0.1", "port": 1883}) as supervisor:
        threading.Thread(target=supervisor.handle_request).start()
        app = App(rig, folder, supervisor)
        app.start_with(example_in_manual())
        [display] = app.understood()["displays"]
    assert (display["id"], display["name"], display["poll"]) == ("lobby", "101", "5s")
    assert display["input_names"] == {"HDMI1": "Signage player"}


def test_the_options_that_released_versions_required_are_enough():
    assert validated({"displays": [], "groups": [], "mqtt": {}}, DESCRIPTION["schema"])
    with pytest.raises(AssertionError, match="missing options"):
        validated({"displays": [], "groups": []}, DESCRIPTION["schema"])


def test_it_has_an_option_for_each_key_that_a_message_may_name():
    schema = json.loads((ROOT / "deploy/planar2mqtt.schema.json").read_text())
    options = DESCRIPTION["schema"]
    keys = {name: set(each.get("properties", ())) for name, each in schema["properties"].items()}
    assert keys["mqtt"] - set(options["mqtt"]) == {"password_file"}
    assert {each for each in keys["homeassistant"] if f"homeassistant_{each}" not in options} == {
        "entities"
    }
    display_keys = set(schema["definitions"]["display"]["properties"]) | {"id"}
    assert display_keys == set(options["displays"][0])


def test_it_reaches_a_broker_with_a_private_ca_and_takes_a_profile(app, rig, folder, simulate):
    ssl, share = folder / "ssl", folder / "share"
    for each in ssl, share:
        each.mkdir(mode=0o700)
    certificate, key = ssl / "our ca.pem", ssl / "key.pem"
    subject = "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"
    output_of(
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-keyout",
        key,
        "-out",
        certificate,
        *subject,
    )
    profile = json.loads((ROOT / "protocol/profiles/ep24k.json").read_text()) | {"family": "ours"}
    (share / "ours.json").write_text(json.dumps(profile))
    secure = unused_port()
    tls = f"cafile {certificate}\ncertfile {certificate}\nkeyfile {key}\nrequire_certificate true\n"
    broker, port = rig.mosquitto(f"listener {secure} 127.0.0.1\n{tls}")

    mqtt = {"url": f"mqtts://localhost:{secure}", "client_id": 4711, "version": "3.1.1", "qos": 1}
    mqtt |= {"ca_file": certificate.name, "cert_file": str(certificate), "key_file": "key.pem"}
    display = {
        "id": "lobby",
        "address": simulate("--listen", "127.0.0.1:0"),
        "profile": "ours.json",
    }
    app.start(mqtt=mqtt, displays=[display], homeassistant_prefix="ha")

    def read(topic):
        wait = "-C", "1", "-W", str(PATIENCE)
        return json.loads(
            output_of("mosquitto_sub", "-h", "127.0.0.1", "-p", str(port), "-t", topic, *wait)
        )

    assert "components" in read("ha/device/planar_lobby/config")
    assert read("planar/lobby/info")["family"] == "ours"
    assert "as 4711 (p2" in broker.log()


def test_a_missing_file_is_named_with_its_folder(app):
    assert app.start(mqtt={"ca_file": "ca.pem"}).wait(PATIENCE) == 2
    assert 'The option ca_file is "ca.pem", and there is no file' in app.log.read_text()
    assert {"ssl", "share"} <= set(DESCRIPTION["map"])
