"""Building the app as Home Assistant does: from a copy made over Samba, beside its own programs."""

import json
import os
import re
import shutil

import pytest
from harness.programs import ROOT, output_of


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "deploy", tmp_path / "deploy", copy_function=shutil.copyfile)
    assert not os.access(tmp_path / "deploy/build", os.X_OK)
    return tmp_path


def with_cmake_that(folder, script):
    (folder / "bin").mkdir()
    (folder / "bin/cmake").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "bin/cmake").chmod(0o755)
    return os.environ | {"PATH": f"{folder}/bin:{os.environ['PATH']}"}


def test_the_images_steps_need_no_execute_bits(copy):
    """The program is built already, so only the compiling is left out."""
    (copy / "build").mkdir()
    shutil.copy(ROOT / "build/CMakeCache.txt", copy / "build")
    install = f'shift 2; exec {shutil.which("cmake")} --install {ROOT}/build "$@"'
    environment = with_cmake_that(copy, f'if [ "$1" = --install ]; then {install}; fi')
    stages = (ROOT / "Dockerfile").read_text().split("\nFROM ")
    for step in re.findall(r"^RUN (.*)", stages[1], re.MULTILINE):
        output_of("sh", "-ec", step, cwd=copy, env=environment)
    assert len(list(copy.glob("build/*.deb"))) == 1

    command = json.loads(re.search(r"^CMD (.*)", stages[-1], re.MULTILINE)[1])
    start = " ".join(command).replace("/opt/app", "deploy/homeassistant")
    said = output_of("sh", "-c", f"APP_OPTIONS=none {start}; test $? = 2", cwd=copy)
    assert "this is the Home Assistant app" in said


@pytest.mark.parametrize(("free_gigabytes", "jobs"), [(1, 1), (3, 1), (5, 2)])
def test_the_jobs_are_sized_from_the_memory_that_is_free(copy, free_gigabytes, jobs):
    (copy / "meminfo").write_text(
        f"MemTotal: 16000000 kB\nMemAvailable: {free_gigabytes}000000 kB\n"
    )
    environment = with_cmake_that(copy, 'echo "$@"') | {"OMP_NUM_THREADS": "4"}  # which nproc gives
    script = "mount --bind meminfo /proc/meminfo && bash deploy/build"
    said = output_of("unshare", "--mount", "sh", "-c", script, cwd=copy, env=environment)
    assert said.endswith(f"--parallel {jobs}\n")
