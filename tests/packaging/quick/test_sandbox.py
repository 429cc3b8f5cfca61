"""What the gateway asks of the system, held against its unit's sandbox. No systemd runs here."""

import functools
import re
import shutil
import tempfile
from pathlib import Path

from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import wait_for


@functools.cache
def calls_named(name):
    """A name such as @system-service stands for many, and for further such names."""
    if not name.startswith("@"):
        return {name}
    lines = output_of("systemd-analyze", "syscall-filter", name).splitlines()[1:]
    members = [line.strip() for line in lines if line.strip() and "#" not in line]
    return set().union(*map(calls_named, members))


def calls_allowed_by(unit):
    allowed = set()
    for refuses, names in re.findall(r"^SystemCallFilter=(~?)(.*)", unit, re.MULTILINE):
        calls = set().union(*map(calls_named, names.split()))
        allowed = allowed - calls if refuses else allowed | calls
    return allowed


def test_the_store_and_the_socket_need_nothing_that_the_unit_forbids(rig, prefix):
    unit = (prefix / "lib/systemd/system/planar2mqtt.service").read_text()
    folder = Path(rig.enter_context(tempfile.TemporaryDirectory()))
    shutil.chown(folder, "nobody")
    state, trace, program = folder / "state", rig.folder / "trace", shutil.copy(PLANAR2MQTT, folder)
    state.mkdir()
    (state / "planar2mqtt.db").write_text("damaged" * 100)
    output_of("chown", "-R", "nobody", state)
    _, port = rig.mosquitto()
    _, address = rig.display("--model", "EP6524K")
    tracer = rig.start(
        "gateway",
        *("strace", "--follow-forks", "--user=nobody", f"--output={trace}"),
        *("-E", f"STATE_DIRECTORY={state}", program, "run", "--broker", f"mqtt://127.0.0.1:{port}"),
        *("--display", f"lobby={address}"),
    )
    wait_for(lambda: "identified" in tracer.log(), "the display")

    def ask(verb, *words):
        return output_of(PLANAR2MQTT, verb, "--state-dir", state, *words)

    backup = rig.write("backup.json", ask("backup", "lobby"))
    ask("set", "lobby", "MUT", "ON")
    ask("restore", "lobby", backup)
    assert "lobby" in ask("report")
    tracer.children()[0].terminate()
    assert tracer.wait() == 0
    assert "MUT ON -> OFF" in ask("history")

    lines = trace.read_text()
    calls = set(re.findall(r"^\d+ +(\w+)\(", lines, re.MULTILINE))
    assert "flock" in calls
    # The store's thread only tries to lower its priority. The unit answers with an error.
    assert calls - calls_allowed_by(unit) == {"setpriority"}
    assert "\nSystemCallErrorNumber=EPERM\n" in unit
    families = re.search(r"^RestrictAddressFamilies=(.*)", unit, re.MULTILINE)[1].split()
    assert set(re.findall(r"socket\((\w+)", lines)) <= set(families)
    assert "\nStateDirectory=planar2mqtt\n" in unit
    written = re.findall(r'"([^"]*)", O_(?:WRONLY|RDWR)', lines)
    assert {Path(each).parent for each in written} == {state}
