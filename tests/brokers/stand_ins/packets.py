"""Just enough of MQTT's packets to look into them and to make a few."""

from dataclasses import dataclass

from paho.mqtt.client import topic_matches_sub

CONNECT, CONNACK, PUBLISH, PUBACK = 1, 2, 3, 4
SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK, PINGREQ, PINGRESP, DISCONNECT = range(8, 15)


def matches_without_parent(topic_filter, topic):
    """As in MQTT, except that `a/#` doesn't match `a`."""
    return topic_matches_sub(topic_filter, topic) and topic.count("/") >= topic_filter.count("/")


def text_field(text):
    return len(text.encode()).to_bytes(2, "big") + text.encode()


def take_text(data):
    end = 2 + int.from_bytes(data[:2], "big")
    return data[2:end], data[end:]


@dataclass
class Packet:
    kind: int
    flags: int = 0
    body: bytes = b""

    @classmethod
    async def read(cls, reader):
        [first] = await reader.readexactly(1)
        size = shift = 0
        while True:
            [byte] = await reader.readexactly(1)
            size |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                return cls(first >> 4, first & 0x0F, await reader.readexactly(size))

    @classmethod
    def publish(cls, topic, payload, retain):
        return cls(PUBLISH, int(retain), text_field(topic) + payload)

    def __bytes__(self):
        header, size = [self.kind << 4 | self.flags], len(self.body)
        while size >= 0x80:
            header.append(size & 0x7F | 0x80)
            size >>= 7
        return bytes([*header, size]) + self.body

    @property
    def version(self):
        """The protocol version of a CONNECT: 4 for MQTT 3.1.1, or 5."""
        return take_text(self.body)[1][0]

    @property
    def has_retain_flag(self):
        return self.kind == PUBLISH and self.flags & 1 == 1

    @property
    def qos(self):
        return self.flags >> 1 & 3

    @property
    def topic(self):
        return take_text(self.body)[0].decode()

    def filters(self, version):
        """The filters of a SUBSCRIBE or UNSUBSCRIBE, whose properties must be under 128 bytes."""
        rest = self.body[3 + self.body[2] :] if version == 5 else self.body[2:]
        found = []
        while rest:
            name, rest = take_text(rest)
            found.append(name.decode())
            rest = rest[self.kind == SUBSCRIBE :]
        return found
