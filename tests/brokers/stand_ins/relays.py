"""Relays that each stand in front of a real broker, and add a quirk of some other broker."""

import asyncio
import contextlib
import time
from collections import deque
from dataclasses import dataclass, field

from harness.ports import HOST

from .packets import (
    CONNACK,
    CONNECT,
    PUBLISH,
    SUBSCRIBE,
    UNSUBSCRIBE,
    Packet,
    text_field,
)
from .server import Server


@dataclass
class Link:
    client: asyncio.StreamWriter
    broker: asyncio.StreamWriter
    version: int = 4
    filters: set = field(default_factory=set)
    named: set = field(default_factory=set)
    published_at: deque = field(default_factory=deque)


def send(writer, packet):
    if not writer.is_closing():
        writer.write(bytes(packet))


class Relay(Server):
    def __init__(self, rig, broker_port):
        self.broker_port = broker_port
        self.published = self.subscribed = 0
        self._clients = []
        super().__init__(rig)

    def cut(self):
        for client in self._clients:
            self.loop.call_soon_threadsafe(client.close)

    async def from_client(self, link, packet):
        send(link.broker, packet)

    async def from_broker(self, link, packet):
        send(link.client, packet)

    async def serve(self, reader, writer):
        broker_reader, broker_writer = await asyncio.open_connection(HOST, self.broker_port)
        link = Link(writer, broker_writer)
        self._clients.append(writer)

        async def downwards():
            with contextlib.suppress(OSError, EOFError), contextlib.closing(writer):
                while True:
                    await self.from_broker(link, await Packet.read(broker_reader))

        task = asyncio.create_task(downwards())
        with contextlib.closing(broker_writer):
            try:
                while True:
                    packet = await Packet.read(reader)
                    self.published += packet.kind == PUBLISH
                    self.subscribed += packet.kind == SUBSCRIBE
                    if packet.kind == CONNECT:
                        link.version = packet.version
                    await self.from_client(link, packet)
            finally:
                task.cancel()


class Patient(Relay):
    """It never gives up on a silent client."""

    async def from_client(self, link, packet):
        if packet.kind == CONNECT:
            # The keep-alive follows the protocol's name, its version and the flags.
            packet.body = packet.body[:8] + bytes(2) + packet.body[10:]
        send(link.broker, packet)


class LateReplay(Relay):
    """Live messages overtake the retained ones."""

    def __init__(self, rig, broker_port, seconds):
        self.seconds = seconds
        super().__init__(rig, broker_port)

    async def from_broker(self, link, packet):
        if packet.has_retain_flag:
            self.loop.call_later(self.seconds, send, link.client, packet)
        else:
            send(link.client, packet)


class LostReplay(Relay):
    """No retained message that `is_lost` picks by its topic is replayed."""

    def __init__(self, rig, broker_port, is_lost=lambda _topic: True):
        self.is_lost = is_lost
        super().__init__(rig, broker_port)

    async def from_broker(self, link, packet):
        if not (packet.has_retain_flag and self.is_lost(packet.topic)):
            send(link.client, packet)


class Emqx(LateReplay):
    """It stores so many retained messages a second, and passes the rest on unstored."""

    def __init__(self, rig, broker_port, limit=1000):
        self.limit = limit
        self.unstored = self._stored = self._second_from = 0
        super().__init__(rig, broker_port, seconds=0.02)

    async def from_client(self, link, packet):
        if packet.has_retain_flag:
            if time.monotonic() - self._second_from > 1:
                self._second_from, self._stored = time.monotonic(), 0
            self._stored += 1
            if self._stored > self.limit:
                self.unstored += 1
                packet.flags &= ~1
        send(link.broker, packet)


class AwsIotCore(Relay):
    """Wildcards get no retained messages, `a/#` doesn't match `a`, and it hangs up on a client that
    exceeds a quota.
    """

    async def from_client(self, link, packet):
        if packet.kind in (SUBSCRIBE, UNSUBSCRIBE):
            filters = set(packet.filters(link.version))
            if packet.kind == SUBSCRIBE:
                link.filters |= filters
                link.named |= filters
            else:
                link.filters -= filters
            if len(filters) > 8 or len(link.filters) > 50:
                raise ConnectionAbortedError
            for each in filters:
                below_parent = each.replace("/#", "/+/#")
                packet.body = packet.body.replace(text_field(each), text_field(below_parent))
        if packet.kind == PUBLISH and (packet.qos == 2 or len(packet.body) > 128 * 1024):
            raise ConnectionAbortedError
        send(link.broker, packet)

    async def from_broker(self, link, packet):
        if packet.has_retain_flag:
            if packet.topic not in link.named:
                return
            link.named.remove(packet.topic)
        send(link.client, packet)


class AwsRates(AwsIotCore):
    """It discards, with no acknowledgement, what passes 100 messages a second from one client, or
    one retained message a second on one topic.
    """

    def __init__(self, rig, broker_port):
        self._retained_at = {}
        super().__init__(rig, broker_port)

    async def from_client(self, link, packet):
        now = time.monotonic()
        if packet.kind == PUBLISH:
            while link.published_at and now - link.published_at[0] >= 1:
                link.published_at.popleft()
            is_too_soon = (
                packet.has_retain_flag and now - self._retained_at.get(packet.topic, 0) < 1
            )
            if len(link.published_at) >= 100 or is_too_soon:
                return
            link.published_at.append(now)
            if packet.has_retain_flag:
                self._retained_at[packet.topic] = now
        await super().from_client(link, packet)


class Unacknowledging(Relay):
    """It discards the next `to_discard` messages at QoS 1 without a word, and answers pings."""

    to_discard = 0

    async def from_client(self, link, packet):
        if packet.kind == PUBLISH and packet.qos == 1 and self.to_discard > 0:
            self.to_discard -= 1
        else:
            send(link.broker, packet)


class SlowLink(Relay):
    def __init__(self, rig, broker_port, bytes_a_second):
        self.bytes_a_second = bytes_a_second
        super().__init__(rig, broker_port)

    async def from_client(self, link, packet):
        await self._trickle(link.broker, bytes(packet))

    async def from_broker(self, link, packet):
        await self._trickle(link.client, bytes(packet))

    async def _trickle(self, writer, data):
        for start in range(0, len(data), 1400):
            segment = data[start : start + 1400]
            await asyncio.sleep(len(segment) / self.bytes_a_second)
            send(writer, segment)


class WithoutMqtt5(Relay):
    """`manner` is its answer to a CONNECT of MQTT 5: a return code, `silence` or `hang-up`."""

    def __init__(self, rig, broker_port, manner):
        self.manner = manner
        super().__init__(rig, broker_port)

    async def from_client(self, link, packet):
        if link.version != 5:
            send(link.broker, packet)
        elif self.manner == "silence":
            return
        elif packet.kind == CONNECT and self.manner != "hang-up":
            send(link.client, Packet(CONNACK, body=bytes([0, self.manner])))
        else:
            raise ConnectionAbortedError
