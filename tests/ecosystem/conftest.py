"""Every test gets programs of its own, and a failed one shows the end of each one's log."""

import os

import pytest
from support.broker import Broker
from support.display import Display
from support.gateway import Gateway
from support.home_assistant import HomeAssistant

PROGRAMS = pytest.StashKey[list]()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed:
        for program in item.stash.get(PROGRAMS, []):
            last_lines = [line[:300] for line in program.log().splitlines()[-20:]]
            report.sections.append((f"log in {program.folder}", "\n".join(last_lines)))
    return report


@pytest.fixture
def create(request, tmp_path):
    programs = request.node.stash[PROGRAMS] = []

    def create(kind, name, *arguments):
        programs.append(kind(tmp_path / name, *arguments))
        return programs[-1]

    yield create
    for program in reversed(programs):
        program.kill()


@pytest.fixture
def broker(create):
    broker = create(Broker, "mosquitto")
    broker.start()
    return broker


@pytest.fixture
def gateway(create, broker):
    return create(Gateway, "main", broker)


@pytest.fixture
def simulate(create):
    def simulate(display_id, model, *options):
        display = create(Display, display_id, model, options)
        display.start()
        return display

    return simulate


@pytest.fixture(params=["newest", "oldest"])
def home_assistant(request, create, broker):
    """A running Home Assistant on the broker. A warning or error in its log fails the test."""
    python = os.environ[f"HOME_ASSISTANT_{request.param.upper()}"]
    home_assistant = create(HomeAssistant, "home-assistant", python, broker)
    home_assistant.start()
    home_assistant.add_mqtt_integration()
    yield home_assistant
    assert home_assistant.complaints() == []
