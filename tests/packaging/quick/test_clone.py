"""A clone of the commit that is checked out, made as Git for Windows makes one."""

import subprocess

import pytest
from harness.programs import ROOT, output_of


def git(folder, *arguments):
    return subprocess.check_output(["git", "-C", folder, *arguments], text=True)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    settings = "--config", "core.autocrlf=true", "--config", "core.eol=crlf"
    output_of("git", "clone", "--quiet", "--depth=1", *settings, ROOT.as_uri(), folder)
    return folder


@pytest.mark.parametrize("script", ["deploy/package", "tests/packaging/run"])
def test_its_scripts_run(clone, script):
    assert f"Usage: {script}" in output_of(clone / script, "--help")


def test_every_file_has_the_bytes_that_were_committed(clone):
    listing = git(clone, "ls-tree", "-r", "--format=%(path)\t%(objectname)", "HEAD")
    committed = dict(line.split("\t") for line in listing.splitlines())
    hashes = git(clone, "hash-object", "--no-filters", *committed).split()
    assert dict(zip(committed, hashes, strict=True)) == committed


def test_a_new_input_for_the_fuzzers_is_committed_with_its_line_ends(clone):
    path = "tests/fuzz/corpus/inventory/new"
    (clone / path).write_bytes(b"id,address\r\n")
    assert git(clone, "hash-object", path) == git(clone, "hash-object", "--no-filters", path)
