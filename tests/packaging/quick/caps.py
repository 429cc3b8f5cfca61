"""The program under caps on memory and processor time, which a busy machine doesn't use up."""

import subprocess

from harness.programs import PLANAR2MQTT

MIB = 2**20
CPU_SECONDS = 30


def capped(*arguments, memory=512 * MIB):
    """Return the command. The cap is on data, as glibc reserves addresses that it never uses."""
    caps = f"--data={memory}", f"--cpu={CPU_SECONDS}", "--core=0"
    return ["prlimit", *caps, PLANAR2MQTT, *map(str, arguments)]


def run_capped(*arguments, **caps):
    """It has no network, so an input that is taken by mistake reaches nothing."""
    command = ["unshare", "--net", *capped(*arguments, **caps)]
    return subprocess.run(command, capture_output=True, text=True)


def refusal_of(*arguments):
    done = run_capped(*arguments)
    assert done.returncode == 2, done.stderr
    return done.stderr
