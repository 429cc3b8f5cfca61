"""`cmake --install`, and the unit that it installs."""

import json
import os
import re

from harness.programs import PLANAR2MQTT, ROOT, output_of

UNIT = "lib/systemd/system/planar2mqtt.service"
CONFIGURATION = "etc/planar2mqtt/planar2mqtt.yaml"


def test_systemd_has_nothing_to_say_against_the_unit(prefix):
    environment = os.environ | {"MANPATH": str(prefix / "share/man")}
    assert output_of("systemd-analyze", "verify", prefix / UNIT, env=environment) == ""


def test_the_unit_is_hardened(prefix):
    report = output_of("systemd-analyze", "security", "--offline=true", prefix / UNIT)
    assert float(re.search(r"Overall exposure level.*: ([\d.]+)", report)[1]) <= 2


def test_the_example_is_valid_as_it_is_and_with_its_comments_taken_in(prefix, tmp_path):
    def check(file):
        return json.loads(
            output_of(PLANAR2MQTT, "check", "--json", "--config", file, "--state-dir", file.parent)
        )

    assert check(prefix / CONFIGURATION)["displays"] == []

    settings = (prefix / CONFIGURATION).read_text().split("\n\n", 1)[1]
    (tmp_path / "all.yaml").write_text(re.sub(r"# (?=[ -]*[a-z_]+:)", "", settings))
    (tmp_path / "mqtt-password").write_text("secret\n")
    understood = check(tmp_path / "all.yaml")
    assert [display["id"] for display in understood["displays"]] == ["lobby", "boardroom"]
    assert understood["mqtt"]["password"] == "(hidden)"
    assert understood["http"] == {"listen": "127.0.0.1:9464"}


def test_a_second_install_keeps_the_configuration(tmp_path):
    def install():
        environment = os.environ | {"DESTDIR": str(tmp_path)}
        output_of("cmake", "--install", ROOT / "build", "--prefix", "/usr/local", env=environment)

    install()
    command = f"ExecStart=/usr/local/bin/planar2mqtt run --config /{CONFIGURATION}\n"
    assert command in (tmp_path / "usr/local" / UNIT).read_text()
    assert "mqtt:" in (tmp_path / CONFIGURATION).read_text()
    (tmp_path / CONFIGURATION).write_text("mine")
    install()
    assert (tmp_path / CONFIGURATION).read_text() == "mine"
