"""An MQTT client without threads, which would add their own delays to a measurement."""

import socket
import time
import warnings

import paho.mqtt.client as paho

from .programs import HOST
from .waiting import wait_for

# The first form of the callbacks is the one that Debian 12 and 13 both have.
warnings.filterwarnings("ignore", "Callback API version 1")


class Client:
    def __init__(self, rig, port, *filters):
        self.latest = {}
        self.retained = {}
        self._paho = paho.Client()
        self._paho.on_message = self._note
        self._paho.connect(HOST, port, keepalive=600)
        self._paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        rig.callback(self._paho.disconnect)
        self.wait_for(self._paho.is_connected, "the broker to accept a client")
        if filters:
            granted = []
            self._paho.on_subscribe = lambda *_: granted.append(True)
            self._paho.subscribe([(topic, 0) for topic in filters])
            self.wait_for(lambda: granted, "the broker to grant a subscription")

    def publish(self, topic, payload=""):
        self._paho.publish(topic, payload)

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
        if message.retain:
            self.retained[message.topic] = self.latest[message.topic]
