"""Mosquitto, with a client that overhears all that passes through it."""

import getpass
import queue
import uuid

from paho.mqtt import client as mqtt

from .program import Program, unused_port
from .waiting import PATIENCE


class Broker(Program):
    def __init__(self, folder):
        super().__init__(folder)
        self.port = unused_port()
        self._heard = []
        self._client = None
        (folder / "mosquitto.conf").write_text(
            f"listener {self.port} 127.0.0.1\n"
            "allow_anonymous true\n"
            "persistence true\n"
            "set_tcp_nodelay true\n"
            f"user {getpass.getuser()}\n"
        )

    def start(self):
        self._launch("mosquitto", "-c", "mosquitto.conf")
        self._wait_for_port(self.port)
        self._client = self._subscribe("#", self._heard)

    def stop(self):
        self._disconnect()
        super().stop()

    def kill(self):
        self._disconnect()
        super().kill()

    def forget_retained_messages(self):
        """Have the stopped broker start again as one without persistence would."""
        (self.folder / "mosquitto.db").unlink()

    def publish(self, topic, payload, retain=False):
        self._client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(PATIENCE)

    def published(self, topic):
        """Return the payloads that clients have sent to `topic`, oldest first."""
        return [m.payload.decode() for m in self._heard[:] if m.topic == topic and not m.retain]

    def retained(self, topic_filter="#"):
        messages = []
        client = self._subscribe(topic_filter, messages)
        client.disconnect()
        client.loop_stop()
        return {message.topic: message.payload.decode() for message in messages if message.retain}

    def _subscribe(self, topic_filter, messages):
        """Return a client that fills `messages`, once the retained ones are there."""
        marker = f"marker/{uuid.uuid4()}"
        arrived = queue.Queue()
        client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        client.on_message = lambda _client, _data, message: messages.append(message)
        client.message_callback_add(marker, lambda *_: arrived.put(True))
        client.connect("127.0.0.1", self.port)
        client.subscribe([(topic_filter, 0), (marker, 0)])
        client.publish(marker)
        client.loop_start()
        arrived.get(timeout=PATIENCE)
        return client

    def _disconnect(self):
        if self._client:
            self._client.disconnect()
            self._client.loop_stop()
            self._client = None
