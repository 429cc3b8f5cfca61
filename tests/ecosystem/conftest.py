"""Every test gets programs of its own, and a failed one shows the end of each one's log."""

import os

import pytest
from harness.fixtures import rig
from support.broker import Broker
from support.display import Display
from support.gateway import Gateway
from support.home_assistant import HomeAssistant

__all__ = ["rig"]


@pytest.fixture
def create(rig, tmp_path):
    return lambda kind, name, *arguments: kind(rig, tmp_path / name, *arguments)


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


@pytest.fixture
def more_configuration():
    """For Home Assistant's configuration.yaml. A test module may override this."""
    return ""


@pytest.fixture(params=["newest", "oldest"])
def home_assistant(request, create, broker, more_configuration):
    """A running Home Assistant on the broker. A warning or error in its log fails the test."""
    python = os.environ[f"HOME_ASSISTANT_{request.param.upper()}"]
    home_assistant = create(HomeAssistant, "home-assistant", python, broker, more_configuration)
    home_assistant.start()
    home_assistant.add_mqtt_integration()
    yield home_assistant
    assert home_assistant.complaints() == []
