"""Servers that turn a client away: a web proxy in front of a broker, and a broker that refuses."""

import asyncio
import contextlib
from urllib.parse import unquote

from harness.ports import HOST

from .packets import CONNACK, Packet
from .server import Server


async def pass_on(reader, writer):
    with contextlib.suppress(OSError), contextlib.closing(writer):
        while data := await reader.read(65536):
            writer.write(data)


class WebProxy(Server):
    """Passes a WebSocket on to the broker only if it has the right path and query."""

    def __init__(self, rig, broker_port, path, query):
        self.broker_port, self.path, self.query = broker_port, path, query
        super().__init__(rig)

    async def serve(self, reader, writer):
        method, target, rest = (await reader.readuntil(b"\r\n\r\n")).split(b" ", 2)
        path, _, query = target.decode().partition("?")
        if (unquote(path), unquote(query)) != (self.path, self.query):
            status = b"401 Unauthorized" if unquote(path) == self.path else b"404 Not Found"
            writer.write(b"HTTP/1.1 %s\r\nContent-Length: 0\r\n\r\n" % status)
            writer.close()
            return
        broker_reader, broker_writer = await asyncio.open_connection(HOST, self.broker_port)
        broker_writer.write(b" ".join([method, b"/mqtt", rest]))
        await asyncio.gather(pass_on(reader, broker_writer), pass_on(broker_reader, writer))


class RefusingBroker(Server):
    """Answers each CONNECT of MQTT 5 with this reason code."""

    def __init__(self, rig, code):
        self.code = code
        super().__init__(rig)

    async def serve(self, reader, writer):
        await Packet.read(reader)
        writer.write(bytes([CONNACK << 4, 3, 0, self.code, 0]))
        await reader.read()
