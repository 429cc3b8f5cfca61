"""Mosquitto with persistence, and a client that overhears all that passes through it."""

from harness.client import Client, Listener
from harness.ports import unused_port
from harness.service import Service


class Broker(Service):
    def __init__(self, rig, folder):
        super().__init__(rig, folder)
        self.port = unused_port()
        self._listeners = []

    def start(self):
        settings = f"persistence true\npersistence_location {self.folder}/\nset_tcp_nodelay true\n"
        self._runs.append(self._rig.mosquitto(settings, port=self.port)[0])
        self._listeners.append(Listener(self._rig, self.port, "#"))

    def stop(self):
        self._listeners[-1].close()
        super().stop()

    def forget_retained_messages(self):
        """Have the stopped broker start again as one without persistence would."""
        (self.folder / "mosquitto.db").unlink()

    def publish(self, topic, payload, retain=False):
        self.publish_all([(topic, payload)], retain)

    def publish_all(self, messages, retain=False):
        with Client(self._rig, self.port) as client:
            for topic, payload in messages:
                client.publish(topic, payload, retain)
            client.catch_up()

    def published(self, topic):
        """Return the payloads that clients have sent to `topic`, oldest first."""
        return [payload for listener in self._listeners for payload in listener.published(topic)]

    def retained(self, topic_filter="#"):
        with Client(self._rig, self.port, topic_filter) as client:
            client.catch_up()
            return client.retained
