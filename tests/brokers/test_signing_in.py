"""WebSocket URLs, passwords, keys and refusals: each works, or its cause is named."""

import json
import re
import subprocess

import pytest
import servers
from harness.ports import HOST, unused_port
from harness.waiting import wait_for
from site_on_broker import Site, planar2mqtt, warnings_of
from stand_ins.doormen import RefusingBroker, WebProxy


def behind_a_web_proxy(rig, path, query):
    """Return the site, and the proxy's URL without a path."""
    port = unused_port()
    listener = f"listener {port} {HOST}\nprotocol websockets\nsocket_domain ipv4\n"
    site = Site(rig, servers.mosquitto(rig, listener))
    return site, f"ws://{HOST}:{WebProxy(rig, port, path, query).port}"


def cause_of_failure(rig, **mqtt):
    """Return the gateway's log, once that says why it can't connect."""
    gateway = rig.run_gateway(rig.write("failing.yaml", json.dumps({"mqtt": mqtt})))
    wait_for(lambda: re.search("can't connect to the broker.*\n", gateway.log()), "the cause")
    gateway.end()
    return gateway.log()


@pytest.mark.parametrize("path", ["/mqtt", "/site:7/mqtt", "/av%40example"])
def test_a_token_in_the_query_is_sent_and_never_shown(rig, path):
    site, proxy = behind_a_web_proxy(rig, path.replace("%40", "@"), "token=id:s3cret")
    gateway = site.start("d", mqtt={"url": f"{proxy}{path}?token=id:s3cret"})
    assert site.user.ask("d/set/VOL", "4")["ok"]
    assert warnings_of(gateway) == []

    shown = [gateway.log()]
    for subcommand in "check", "doctor":
        done = planar2mqtt(subcommand, "--config", gateway.file)
        shown.append(done.stdout + done.stderr)
    assert all(f"{proxy}{path}?(hidden)" in text for text in shown)
    assert "s3cret" not in str([shown, site.user.history])


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("/mqqt?token=s3cret", "the path /mqqt with the HTTP status 404; check the URL's path"),
        ("?token=s3cret", "the path /mqtt with the HTTP status 404; check the URL's path"),
        ("/broker?token=old-s3cret", "HTTP status 401; check any token"),
    ],
)
def test_a_wrong_path_or_token_is_named(rig, target, cause):
    _, proxy = behind_a_web_proxy(rig, "/broker", "token=s3cret")
    done = planar2mqtt("doctor", "--broker", proxy + target)
    for text in cause_of_failure(rig, url=proxy + target), done.stdout + done.stderr:
        assert cause in text
        assert "s3cret" not in text


def test_a_password_with_no_user_name_on_3_1_1_is_named(rig):
    url = f"mqtt://{HOST}:{servers.mosquitto(rig).port}"
    assert "set mqtt.username" in cause_of_failure(rig, url=url, password="a", version="3.1.1")


@pytest.mark.parametrize("holder", ["key_file", "cert_file"])
def test_an_encrypted_key_is_named_and_no_passphrase_is_asked_for(rig, holder):
    certificate, key = rig.folder / "gateway.pem", rig.folder / "gateway.key"
    request = "req -x509 -newkey rsa:2048 -passout pass:s3cret -subj /CN=x"
    command = ["openssl", *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    both = rig.write("both.pem", certificate.read_text() + key.read_text())
    files = {"cert_file": str(certificate), holder: str(both)}

    log = cause_of_failure(rig, url=f"mqtts://{HOST}:{servers.mosquitto(rig).port}", **files)
    assert "Enter PEM pass phrase" not in log
    assert f"the key in mqtt.{holder} is encrypted" in log


def test_each_reason_for_a_refusal_is_put_into_words(rig):
    causes = set()
    codes = range(0x8A, 0xA0)
    for code in codes:
        log = cause_of_failure(rig, url=f"mqtt://{HOST}:{RefusingBroker(rig, code).port}")
        cause = re.search(r"the broker at \S+ (it gave .* 0x..:? ?)?(.*)", log)[2]
        assert cause, log
        assert "no such code" not in cause
        causes.add(cause)
    assert len(causes) == len(codes)
