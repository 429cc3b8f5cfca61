"""An MQTT 5 connection with no client library on it, for reading and writing in bulk."""

import socket

from harness.ports import HOST
from stand_ins.packets import CONNECT, PUBLISH, SUBSCRIBE, Packet, text_field

NO_PROPERTIES = b"\0"


def connect(port):
    link = socket.create_connection((HOST, port))
    clean_with_no_keep_alive = text_field("MQTT") + b"\x05\x02\0\0"
    _ask(link, Packet(CONNECT, 0, clean_with_no_keep_alive + NO_PROPERTIES + text_field("")))
    return link


def subscribe(link, *filters, replay=False):
    """Return once the broker has answered, and so has taken all that came before."""
    options = b"\0" if replay else b"\x20"
    body = b"\0\1" + NO_PROPERTIES + b"".join(text_field(each) + options for each in filters)
    _ask(link, Packet(SUBSCRIBE, 2, body))


def retained(topic, text):
    return bytes(Packet(PUBLISH, 1, text_field(topic) + NO_PROPERTIES + text.encode()))


def _ask(link, packet):
    link.sendall(bytes(packet))
    _, length = link.recv(2, socket.MSG_WAITALL)
    link.recv(length, socket.MSG_WAITALL)
