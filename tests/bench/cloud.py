"""A site on a broker that limits its rate, as AWS IoT Core does."""

import time
from statistics import median

from harness.client import Client
from harness.rig import Rig
from harness.waiting import wait_for
from stand_ins.relays import AwsRates
from starting import PUBLISHED, topics_of
from table import Row

COUNT = 40


def is_final(topic, payload):
    """The first status may be `warming`, and the first info and document lack the identity."""
    if topic.endswith(("/info", "/config")) and "gateway" not in topic:
        return "SIM" in payload
    return payload in ("on", "online") or not topic.endswith(("/status", "/availability"))


def seconds_to_store_everything():
    with Rig() as rig:
        _, port = rig.mosquitto()
        stand_in, addresses = AwsRates(rig, port), rig.displays(COUNT)
        # What the stand-in lets through, the broker behind it stores.
        user = Client(rig, port, *PUBLISHED, "planar/gateway/main/availability")
        began = time.time()
        rig.gateway([stand_in.port], addresses, defaults={"states": "everyday"})

        def has_everything():
            user.receive_for(0.1)
            return sum(is_final(*each) for each in user.latest.items()) > topics_of(
                COUNT, "everyday"
            )

        wait_for(has_everything, "every topic to be stored", 600)
        return time.time() - began


def rate_limited():
    seconds = [seconds_to_store_everything() for _ in range(5)]
    work = f"{COUNT} displays with `everyday` at AWS's rates, until every topic is stored"
    yield Row(f"{work}, median", "s", median(seconds))
    yield Row("the same, worst of 5", "s", max(seconds), 30)
