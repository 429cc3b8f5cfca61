"""A connection to the broker with no client library on it, for reading and writing in bulk."""

import socket
import uuid

from harness.ports import HOST
from stand_ins.packets import CONNECT, SUBSCRIBE, Packet, text_field


def connect(port):
    link = socket.create_connection((HOST, port))
    clean_with_no_keep_alive = text_field("MQTT") + b"\x04\x02\0\0"
    link.sendall(bytes(Packet(CONNECT, 0, clean_with_no_keep_alive + text_field(uuid.uuid4().hex))))
    link.recv(4, socket.MSG_WAITALL)
    return link


def subscribe(link, *filters):
    """Return once the broker has answered, and so has taken all that came before."""
    body = b"\0\1" + b"".join(text_field(each) + b"\0" for each in filters)
    link.sendall(bytes(Packet(SUBSCRIBE, 2, body)))
    link.recv(4 + len(filters), socket.MSG_WAITALL)
