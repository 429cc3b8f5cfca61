"""The Debian package, unopened. The part `deb` installs it."""

import subprocess

import pytest
import yaml
from harness.programs import PLANAR2MQTT, ROOT, output_of


@pytest.fixture(scope="module")
def package():
    path = subprocess.check_output([ROOT / "deploy/package", "--built"], text=True)
    return ROOT / path.strip()


@pytest.fixture(scope="module")
def contents(package, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    output_of("dpkg-deb", "--extract", package, folder)
    return folder


def test_lintian_finds_no_error_and_no_warning(package):
    output_of("lintian", "--allow-root", "--fail-on", "error,warning", package)


def test_it_has_the_version_of_its_program(package, contents):
    version = output_of("dpkg-deb", "--field", package, "Version")
    assert output_of(contents / "usr/bin/planar2mqtt", "--version") == f"planar2mqtt {version}"


def test_the_home_assistant_app_has_the_same_version(package):
    version = output_of("dpkg-deb", "--field", package, "Version").strip()
    assert yaml.safe_load((ROOT / "config.yaml").read_text())["version"] == version


@pytest.mark.parametrize(
    "path",
    [
        "usr/lib/sysusers.d/planar2mqtt.conf",
        "usr/share/bash-completion/completions/planar2mqtt",
        "usr/share/man/man1/planar2mqtt.1.gz",
        "usr/share/planar2mqtt/node-red/room-scene.json",
    ],
)
def test_it_holds(contents, path):
    assert (contents / path).is_file()


def test_its_unit_is_the_verified_one_with_debians_paths(contents, prefix):
    [unit] = contents.glob("**/systemd/system/planar2mqtt.service")
    verified = (prefix / "lib/systemd/system/planar2mqtt.service").read_text()
    expected = verified.replace(f"{prefix}/bin", "/usr/bin").replace(f"{prefix}/etc", "/etc")
    assert unit.read_text() == expected


def test_dpkg_owns_the_example_and_not_the_configuration(contents):
    output_of(PLANAR2MQTT, "check", "--config", contents / "usr/share/planar2mqtt/example.yaml")
    assert list((contents / "etc/planar2mqtt").iterdir()) == []
