"""Prints what 100 displays cost Home Assistant, with each choice of `entities`."""

import os
import statistics
import time

from harness.rig import Rig
from harness.waiting import wait_for
from support.broker import Broker
from support.home_assistant import HomeAssistant

DISPLAYS = 100
RESTARTS = 3
PATIENCE = 600


def start(home_assistant, volumes):
    """Return the seconds from its launch until it shows the volume of every display."""
    before = len(home_assistant.history()) if home_assistant.log() else 0
    began = time.monotonic()
    home_assistant.start()
    if not before:
        home_assistant.add_mqtt_integration()
    expected = {("binary_sensor.planar_gateway_main_connected", "on")}
    expected |= {(entity_id, "30") for entity_id in volumes}
    wait_for(lambda: expected <= set(home_assistant.history()[before:]), "the states", PATIENCE)
    return time.monotonic() - began


def wait_until_idle(home_assistant):
    """It goes on to take the documents that its birth message has asked for."""

    def is_idle():
        before = home_assistant.cpu_seconds()
        time.sleep(2)
        return home_assistant.cpu_seconds() - before < 0.1

    wait_for(is_idle, "Home Assistant to come to rest", PATIENCE)


def measure(python, count, entities):
    with Rig() as rig:
        broker = Broker(rig, rig.folder / "mosquitto")
        broker.start()
        rig.gateway([broker.port], rig.displays(count), homeassistant={"entities": entities})
        for index in range(count):
            topic = f"homeassistant/device/planar_d{index}/config"
            wait_for(lambda topic=topic: broker.published(topic), topic)
        home_assistant = HomeAssistant(rig, rig.folder / "home-assistant", python, broker)
        volumes = [f"number.planar_d{index}_volume" for index in range(count)]

        runs = []
        for _ in range(1 + RESTARTS):
            seconds = start(home_assistant, volumes)
            wait_until_idle(home_assistant)
            runs.append((seconds, home_assistant.cpu_seconds(), home_assistant.megabytes()))
            registered = len(home_assistant.ask("config/entity_registry/list"))
            home_assistant.stop()
        seconds, cpu, megabytes = map(statistics.median, zip(*runs[1:], strict=True))
        registry = (home_assistant.folder / ".storage/core.entity_registry").stat().st_size / 1e6
        version = ".".join(map(str, home_assistant.version))
        choice = f"{count}, `{entities}`" if count else "none"
        return (
            f"| {version} | {choice} | {registered:,} | {registry:.1f} MB | {seconds:.1f} s "
            f"| {cpu:.1f} s | {megabytes:.0f} MB |"
        )


if __name__ == "__main__":
    print("| Home Assistant | Displays | Entities | Registry | Start-up | CPU time | Memory |")
    print("|---|---|---|---|---|---|---|")
    for name in ("NEWEST", "OLDEST"):
        for count, entities in (0, "all"), (DISPLAYS, "everyday"), (DISPLAYS, "all"):
            print(measure(os.environ[f"HOME_ASSISTANT_{name}"], count, entities), flush=True)
