"""Stands in for ioBroker.mqtt as the server, which keeps every topic's last value as a state."""

import time

from .packets import (
    CONNACK,
    CONNECT,
    DISCONNECT,
    PINGREQ,
    PINGRESP,
    PUBACK,
    PUBLISH,
    SUBACK,
    SUBSCRIBE,
    UNSUBACK,
    UNSUBSCRIBE,
    Packet,
    matches_without_parent,
    take_text,
)
from .relays import send
from .server import Server

REPLAY_DELAY = 0.2


class IoBroker(Server):
    def __init__(self, rig):
        self.stall_after_a_replay = 0  # in seconds, as when its host is overloaded
        self._states = {}
        self._filters = {}  # by client
        super().__init__(rig)

    def set_inside(self, topic, value):
        """Set a state without MQTT, as a script or a page within ioBroker does."""
        self.loop.call_soon_threadsafe(self._set, topic, value.encode(), True, None)

    async def serve(self, reader, writer):
        connect = await Packet.read(reader)
        if connect.kind != CONNECT or connect.version != 4:
            return
        send(writer, Packet(CONNACK, body=b"\0\0"))
        will = self._will_in(connect)
        self._filters[writer] = set()
        try:
            while (packet := await Packet.read(reader)).kind != DISCONNECT:
                self._handle(writer, packet)
            will = None
        finally:
            del self._filters[writer]
            if will:
                self._set(*will, True, writer)

    @staticmethod
    def _will_in(connect):
        header = take_text(connect.body)[1]
        if not header[1] & 4:
            return None
        topic, rest = take_text(take_text(header[4:])[1])
        return topic.decode(), take_text(rest)[0]

    def _handle(self, client, packet):
        if packet.kind == PUBLISH:
            payload = take_text(packet.body)[1]
            if packet.qos:
                send(client, Packet(PUBACK, body=payload[:2]))
                payload = payload[2:]
            self._set(packet.topic, payload, packet.has_retain_flag, client)
        elif packet.kind == SUBSCRIBE:
            filters = packet.filters(4)
            self._filters[client].update(filters)
            granted = bytes([min(packet.body[-1], 1)] * len(filters))
            send(client, Packet(SUBACK, body=packet.body[:2] + granted))
            for each in filters:
                self.loop.call_later(REPLAY_DELAY, self._replay, client, each)
        elif packet.kind == UNSUBSCRIBE:
            self._filters[client].difference_update(packet.filters(4))
            send(client, Packet(UNSUBACK, body=packet.body[:2]))
        elif packet.kind == PINGREQ:
            send(client, Packet(PINGRESP))

    def _set(self, topic, payload, flag, sender):
        self._states[topic] = payload
        for client, filters in self._filters.items():
            if client is not sender and any(
                matches_without_parent(each, topic) for each in filters
            ):
                send(client, Packet.publish(topic, payload, flag))

    def _replay(self, client, new_filter):
        """Send stored states for a new subscription, without the retain flag.

        A new wildcard brings all that matches any of the client's wildcards, old ones too.
        """
        filters = self._filters.get(client, set())
        wildcards = {each for each in filters if {"+", "#"} & set(each)}
        if new_filter in wildcards:
            topics = [
                t for t in self._states if any(matches_without_parent(w, t) for w in wildcards)
            ]
        else:
            topics = {new_filter} & filters & self._states.keys()
        for topic in topics:
            send(client, Packet.publish(topic, self._states[topic], retain=False))
        if new_filter in wildcards:
            time.sleep(self.stall_after_a_replay)
