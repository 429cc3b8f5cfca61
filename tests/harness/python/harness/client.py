"""MQTT clients. The plain one has no thread, which would add its own delays to a measurement."""

import collections
import json
import socket
import time
import uuid
import warnings

import paho.mqtt.client as paho
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from .ports import HOST
from .waiting import wait_for

# Version 1 of Paho's callback API is used, because Debian 12 and 13 both have it.
warnings.filterwarnings("ignore", "Callback API version 1")


class Client:
    def __init__(self, rig, port, *filters, version=4):
        self.latest = {}
        self.retained = {}
        self.history = collections.defaultdict(list)
        self._granted = set()
        self._paho = paho.Client(client_id=f"client-{uuid.uuid4().hex[:12]}", protocol=version)
        self._paho.on_message = self._note
        self._paho.on_subscribe = lambda _client, _data, mid, *_: self._granted.add(mid)
        self._paho.connect(HOST, port, keepalive=600)
        self._paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        rig.callback(self.close)
        self.wait_for(self._paho.is_connected, "the broker to accept a client")
        self.subscribe(*filters)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self._paho.disconnect()

    def subscribe(self, *filters):
        # Some brokers take no more than eight filters in one SUBSCRIBE.
        for first in range(0, len(filters), 8):
            _, mid = self._paho.subscribe([(topic, 0) for topic in filters[first : first + 8]])
            self.wait_for(
                lambda mid=mid: mid in self._granted, "the broker to grant a subscription"
            )

    def publish(self, topic, payload="", retain=False, response_topic=None):
        properties = None
        if response_topic:
            properties = Properties(PacketTypes.PUBLISH)
            properties.ResponseTopic = response_topic
        self._paho.publish(topic, payload, retain=retain, properties=properties)

    def catch_up(self):
        """Return once a broker that keeps its order has sent all that it had."""
        self.subscribe("test/catch-up")

    def ask(self, path, payload=""):
        """Send planar/PATH, and return the next result of the display that it names."""
        return self.ask_each(path, payload)[0]

    def ask_each(self, path, payload="", displays=None, retain=False):
        results = [
            self.history[f"planar/{each}/result"] for each in displays or path.split("/")[:1]
        ]
        counts = [len(each) for each in results]
        self.publish(f"planar/{path}", payload, retain)
        pairs = list(zip(results, counts, strict=True))
        self.wait_for(lambda: all(len(each) > count for each, count in pairs), f"results of {path}")
        return [json.loads(each[count]) for each, count in pairs]

    def receive(self, seconds=0.05):
        """Take one packet, if it comes in time."""
        if error := self._paho.loop(seconds):
            raise ConnectionError(paho.error_string(error))

    def receive_for(self, seconds):
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            self.receive(left)

    def wait_for(self, condition, what, patience=30.0):
        return wait_for(condition, what, patience, self.receive)

    def expect(self, topic, payload, patience=30.0):
        self.wait_for(lambda: self.latest.get(topic) == payload, f"{payload} on {topic}", patience)

    def _note(self, _client, _data, message):
        self.latest[message.topic] = message.payload.decode()
        self.history[message.topic].append(self.latest[message.topic])
        if message.retain:
            self.retained[message.topic] = self.latest[message.topic]


class Listener(Client):
    """A client that also receives while the test is busy with something else."""

    def __init__(self, rig, port, *filters):
        self._published = collections.defaultdict(list)
        self._is_in_background = False
        super().__init__(rig, port, *filters)
        self._paho.loop_start()
        self._is_in_background = True

    def close(self):
        super().close()
        self._paho.loop_stop()

    def receive(self, seconds=0.05):
        if self._is_in_background:
            time.sleep(seconds)
        else:
            super().receive(seconds)

    def published(self, topic):
        """Return what clients have sent to `topic`, oldest first, without the broker's replay."""
        return self._published[topic][:]

    def _note(self, client, data, message):
        super()._note(client, data, message)
        if not message.retain:
            self._published[message.topic].append(self.latest[message.topic])
