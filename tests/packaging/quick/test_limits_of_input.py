"""Files and arguments at each limit, one step past it and far past it, under caps."""

import json

import pytest
from caps import MIB, refusal_of, run_capped
from harness.programs import ROOT

BROKER = "mqtt: {url: 'mqtt://127.0.0.1'}\n"
INVENTORY = BROKER + "displays: displays.csv\n"


def numbered(line, count):
    return "".join(line.replace("@", str(number)) for number in range(count))


def one_display(keys):
    return {"site.yaml": f"{BROKER}displays: [{{address: ./port, {keys}}}]"}


def inventory_rows(count):
    rows = numbered("d@,./port@,Display @,Room @,all\n", count)
    return {"site.yaml": INVENTORY, "displays.csv": "id,address,name,area,groups\n" + rows}


def listed_displays(count):
    displays = numbered("- id: d@\n  address: ./port@\n", count)
    return {"site.yaml": f"{BROKER}displays:\n{displays}"}


def listed_groups(count):
    displays = numbered("- {id: d@, address: ./port@, groups: g@}\n", count)
    groups = numbered("  g@: {name: Group @}\n", count)
    return {"site.yaml": f"{BROKER}displays:\n{displays}groups:\n{groups}"}


def file_bytes(count):
    return {"site.yaml": f"{BROKER}#".ljust(count, "x")}


def id_characters(count):
    return one_display("id: " + "x" * count)


def value_bytes(count):
    return one_display("id: a, name: " + "x" * count)


def cell_bytes(count):
    return {"site.yaml": INVENTORY, "displays.csv": "id,address,name\na,./port," + "x" * count}


def groups_of_a_display(count):
    return one_display(f"id: a, groups: [{numbered('g@, ', count)}]")


def password_bytes(count):
    mqtt = "mqtt: {url: 'mqtt://127.0.0.1', username: a, password_file: password}"
    return {"site.yaml": mqtt, "password": "x" * count}


def with_profile(**changes):
    profile = json.loads((ROOT / "tests/fixtures/projector.json").read_text())
    profile |= {"commands": profile["commands"][:2], "composites": []}
    profile["commands"] += changes.pop("more_commands", [])
    files = one_display("id: a, profile: profile.json")
    return files | {"profile.json": json.dumps(profile | changes)}


def profile_commands(count):
    switches = [{"code": f"{n:03}", "name": f"S{n}", "kind": "switch"} for n in range(count - 2)]
    return with_profile(more_commands=switches)


def seconds_of_a_command(count):
    slow = {"code": "SLO", "name": "Slow", "kind": "switch", "takes_seconds": count}
    return with_profile(more_commands=[slow])


def composite_code_characters(count):
    hour = {"code": "QHH", "name": "Hour", "kind": "number", "range": [0, 23]}
    minute = {"code": "QHM", "name": "Minute", "kind": "number", "range": [0, 59]}
    time = {"code": "Q" * count, "name": "Quiet", "kind": "time", "parts": ["QHH", "QHM"]}
    return with_profile(more_commands=[hour, minute], composites=[time])


LIMITS = [
    (inventory_rows, 20_000, "displays.csv:20002: a gateway takes 20,000 displays at most"),
    (listed_displays, 20_000, "site.yaml:40003: a gateway takes 20,000 displays at most"),
    (listed_groups, 2000, "a gateway takes 2,000 listed groups at most"),
    (file_bytes, 16 * MIB, "site.yaml: the file is over the limit of 16 MiB"),
    (id_characters, 64, "an id must be 1 to 64 of"),
    (value_bytes, 4096, "a value is over the limit of 4096 bytes"),
    (cell_bytes, 1024, "displays.csv:2: the cell for name is too long"),
    (groups_of_a_display, 100, "a display can be in 100 groups at most"),
    (password_bytes, 65_535, "65,535 bytes at most"),
    (profile_commands, 512, '"commands" must be a list of up to 512 entries'),
    (seconds_of_a_command, 20, "1 to 20"),
    (composite_code_characters, 32, "a code is up to 32 of"),
]


@pytest.fixture
def check_of(tmp_path):
    def arguments(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return "check", "--config", tmp_path / "site.yaml"

    return arguments


@pytest.mark.parametrize(("make", "most", "cause"), LIMITS, ids=[row[0].__name__ for row in LIMITS])
def test_the_limit_is_taken_and_one_more_is_refused(check_of, make, most, cause):
    done = run_capped(*check_of(make(most)))
    assert done.returncode == 0, done.stderr
    assert cause in refusal_of(*check_of(make(most + 1)))


@pytest.mark.parametrize(
    ("make", "count", "cause"),
    [
        (inventory_rows, 100_000, "20,000 displays at most"),
        (listed_displays, 100_000, "20,000 displays at most"),
        (listed_groups, 20_000, "a map is over the limit of 4000 keys"),
        (cell_bytes, 15 * MIB, "the cell for name is too long"),
        (profile_commands, 10_000, "over the limit of 50000 values"),
    ],
)
def test_far_past_a_limit_is_refused_too(check_of, make, count, cause):
    assert cause in refusal_of(*check_of(make(count)))


def aliases_of_aliases():
    levels = [f"- &a{level + 1} [{f'*a{level}, ' * 10}]\n" for level in range(9)]
    return {"site.yaml": "displays:\n- &a0 x\n" + "".join(levels)}


def plain_values():
    return {"site.yaml": "displays: [" + "x," * 1_500_000 + "]"}


def values_in_cells():
    rows = numbered(f"d@,./port@,{'g|' * 100}\n", 15_000)
    return {"site.yaml": INVENTORY, "displays.csv": "id,address,groups\n" + rows}


@pytest.mark.parametrize("make", [aliases_of_aliases, plain_values, values_in_cells])
def test_too_many_values_are_refused(check_of, make):
    assert "too many values: over 1,500,000" in refusal_of(*check_of(make()))


@pytest.mark.parametrize("depth", [17, 500_000])
def test_deep_yaml_is_refused(check_of, depth):
    files = {"site.yaml": "[" * depth + "]" * depth}
    assert "nested more than 16 deep" in refusal_of(*check_of(files))


def test_a_lack_of_memory_is_named(check_of):
    done = run_capped(*check_of(listed_displays(100_000)), memory=32 * MIB)
    assert (done.returncode, done.stderr) == (1, "error: there is not enough memory\n")


@pytest.mark.parametrize("reader", [("commands", "--profile"), ("restore", "./port")], ids=str)
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: " " * (16 * MIB + 1), "the file is over the limit of 16 MiB"),
        (lambda: "[" * (16 * MIB), "nested more than 8 deep"),
        (lambda: "[" + "0," * (7 * MIB) + "0]", "over the limit of 50000 values"),
        (lambda: json.dumps(dict.fromkeys(range(1001), 0)), "over the limit of 1000 keys"),
    ],
    ids=["size", "depth", "values", "keys"],
)
def test_a_profile_or_backup_past_a_limit_is_refused(tmp_path, reader, make, cause):
    (tmp_path / "file.json").write_text(make())
    assert cause in refusal_of(*reader, tmp_path / "file.json")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["127.0.0.0-127.0.16.0"], "4,096"),
        (["127.0.0.0/8"], "4,096"),
        (["127.0.0.1-2", "--port", "1-32769"], "65,536 ports at most"),
        (["127.0.0.0/20", "--port", "1-65535"], "65,536 ports at most"),
    ],
)
def test_a_scan_past_a_limit_is_refused(arguments, cause):
    assert cause in refusal_of("scan", *arguments)
