"""Notes when each of a fleet's topics first arrives.

It reads MQTT's bytes itself, in bulk. A client library, or mosquitto_sub and a pipe, would take a
fifth of the two cores from those that are being measured.
"""

import threading
import time

import plain_socket
from stand_ins.packets import PUBLISH


class TopicWatcher:
    def __init__(self, rig, port, *filters, replay=False):
        self.arrivals = {}
        # A discovery document may be replaced by a fuller one.
        self.last_document = 0.0
        self._has_ended = False
        self._socket = plain_socket.connect(port)
        plain_socket.subscribe(self._socket, *filters, replay=replay)
        self._socket.setblocking(False)
        self._reader = threading.Thread(target=self._read)
        self._reader.start()
        rig.callback(self.end)

    def end(self):
        self._has_ended = True
        self._reader.join()
        self._socket.close()

    def last_arrival(self, *endings):
        return max(when for topic, when in self.arrivals.items() if topic.endswith(endings))

    def _read(self):
        data = b""
        while not self._has_ended:
            try:
                data += self._socket.recv(1 << 22)
            except BlockingIOError:
                time.sleep(0.005)
                continue
            if len(data) < 1 << 16:
                time.sleep(0.002)
            data = data[self._take(data, time.time()) :]

    def _take(self, data, now):
        """Return the length of the whole packets at the start of `data`."""
        at, size, note = 0, len(data), self.arrivals.setdefault
        while at + 5 <= size:
            length, body, shift = data[at + 1] & 127, at + 2, 7
            while data[body - 1] > 127:
                length |= (data[body] & 127) << shift
                body, shift = body + 1, shift + 7
            if body + length > size:
                break
            if data[at] >> 4 == PUBLISH:
                topic = data[body + 2 : body + 2 + (data[body] << 8 | data[body + 1])]
                note(topic, now)
                if topic[-7:] == b"/config":
                    self.last_document = now
            at = body + length
        return at
