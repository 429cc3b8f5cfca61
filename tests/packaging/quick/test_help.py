"""The manual page and the completion say what --help says."""

import os
import re

import pytest
from harness.programs import PLANAR2MQTT, output_of

SUBCOMMANDS = re.findall(r"^  ([a-z]+) ", output_of(PLANAR2MQTT, "--help"), re.MULTILINE)


def options_of(subcommand):
    text = output_of(PLANAR2MQTT, subcommand, "--help")
    return set(re.findall(r"^ +(?:-\w, ?)?(--[a-z-]+)", text, re.MULTILINE))


@pytest.fixture(scope="module")
def manual(prefix):
    """Each section's text, by the first word of its heading."""
    page = prefix / "share/man/man1/planar2mqtt.1"
    text = output_of("man", "--local-file", page, env=os.environ | {"MANWIDTH": "500"})
    pieces = re.split(r"^(?:   )?(\w+).*\n", text, flags=re.MULTILINE)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


@pytest.fixture
def complete(prefix, tmp_path):
    """What Tab offers at the end of a line, in a folder with one file."""
    (tmp_path / "my file.yaml").touch()
    script = """
        source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        [[ $(complete -p planar2mqtt) =~ -F\\ ([^ ]+) ]]
        "${BASH_REMATCH[1]}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        for word in "${COMPREPLY[@]}"; do echo "$word"; done
    """
    file = prefix / "share/bash-completion/completions/planar2mqtt"

    def offers(line):
        text = output_of("bash", "-c", script, file, PLANAR2MQTT, *line.split(" "), cwd=tmp_path)
        return set(text.splitlines())

    return offers


def test_the_manual_has_a_section_for_each_subcommand(manual):
    assert "run" in SUBCOMMANDS
    assert {heading for heading in manual if heading.islower()} - {"planar2mqtt"} == {*SUBCOMMANDS}


@pytest.mark.parametrize("subcommand", SUBCOMMANDS)
def test_the_manual_gives_just_the_options_that_there_are(manual, subcommand):
    text = manual[subcommand]
    if "the display options" in text:
        text += manual["DISPLAY"]
    if "the gateway options" in text:
        text += manual["GATEWAY"]
    assert set(re.findall(r"--[a-z-]+", text)) | {"--help"} == options_of(subcommand)


def test_subcommands_complete(complete):
    assert complete("") == {*SUBCOMMANDS, "--help", "--version"}
    assert complete("s") == {"scan", "set", "simulate", "status"}


@pytest.mark.parametrize("subcommand", SUBCOMMANDS)
def test_options_complete(complete, subcommand):
    assert complete(f"{subcommand} --") == options_of(subcommand)


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("run --config ", {"my file.yaml"}),
        ("restore 127.0.0.1 m", {"my file.yaml"}),
        ("probe /dev/nul", {"/dev/null"}),
        ("simulate --model EPX", {"EPX100", "EPX100-T"}),
        ("commands EP650", {"EP6504K", "EP6504K-T"}),
        ("probe --baud 1", {"19200", "115200"}),
        ("homeassistant --only d", {"dashboard"}),
        ("run --name ", set()),
        ("nonsense --m", set()),
    ],
)
def test_values_complete(complete, line, offered):
    assert complete(line) == offered
