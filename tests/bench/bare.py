"""What a fleet costs with no gateway: its exchanges from bare_loop, and its messages in bulk."""

import functools
import os
import re
import subprocess
import time

import plain_socket
from harness.client import Client
from harness.rig import Rig
from starting import PUBLISHED, time_start, topics_of
from topic_watcher import TopicWatcher

FAST_POLL = b"POW", b"MIN", b"VOL", b"MUT"
FAST_POLLS_A_SECOND = len(FAST_POLL) / 2


@functools.cache
def work_of_one_display():
    """Return the distinct frames that start the display d0, and its retained messages."""
    with Rig() as rig:
        _, port = rig.mosquitto()
        simulator, addresses = rig.simulator(1, "--trace")
        time_start(rig, port, functools.partial(rig.gateway, [port], addresses), topics_of(1))
        frames = {
            bytes.fromhex(each) for each in re.findall("< ((?:[0-9A-F]{2} )+)", simulator.log())
        }
        reader = Client(rig, port, "planar/d0/#", "homeassistant/#")
        reader.catch_up()
        messages = {topic: text for topic, text in reader.retained.items() if "d0" in topic}
        return sorted(frames, key=lambda frame: frame[3:6] not in FAST_POLL), messages


def polls_a_second():
    """What the default `poll` and `full_poll` ask of one display."""
    return FAST_POLLS_A_SECOND + (len(work_of_one_display()[0]) - len(FAST_POLL)) / 300


def bare_loop(rig, mode, addresses, **options):
    frames = "\n".join(frame.hex() for frame in work_of_one_display()[0])
    files = rig.write("addresses", "\n".join(addresses)), rig.write("frames", frames)
    return rig.start("bare-loop", os.environ["BARE_LOOP"], mode, *files, len(FAST_POLL), **options)


def start_polling(rig, count):
    program = bare_loop(rig, "poll", rig.displays(count), stdout=subprocess.PIPE)
    if not program.stdout.readline():
        raise RuntimeError("bare_loop did not start")
    return program


def time_bare_start(count):
    """Return the seconds until every exchange is made and the broker has taken every message."""
    messages = work_of_one_display()[1].items()
    packets = b"".join(
        plain_socket.retained(topic.replace("d0", name), text.replace("d0", name))
        for name in (f"d{index}" for index in range(count))
        for topic, text in messages
    )
    with Rig() as rig:
        _, port = rig.mosquitto()
        addresses = rig.displays(count)
        TopicWatcher(rig, port, *PUBLISHED)
        link = rig.enter_context(plain_socket.connect(port))
        began = time.time()
        program = bare_loop(rig, "read", addresses)
        link.sendall(packets)
        plain_socket.subscribe(link, "end")
        if program.wait() != 0:
            raise RuntimeError("bare_loop failed")
        return time.time() - began
