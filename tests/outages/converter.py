"""A serial converter that takes one connection, and never asks whether its client is there."""

import contextlib
import select
import socket
import threading

from harness.ports import HOST


class Converter:
    """While it has a client, it refuses others, or else it takes them and hangs up."""

    def __init__(self, rig, host, display, refuses):
        self.address = f"{host}:4001"
        self._where = host, 4001
        self._display = HOST, int(display.split(":")[1])
        self._refuses = refuses
        self._listener = socket.create_server(self._where)
        self._is_over = threading.Event()
        thread = threading.Thread(target=self._serve)
        thread.start()
        rig.callback(thread.join)
        rig.callback(self._is_over.set)

    def _readable(self, *sockets):
        while not self._is_over.is_set():
            if ready := select.select(sockets, [], [], 0.1)[0]:
                return ready[0]
        return None

    def _serve(self):
        while self._readable(self._listener):
            client, _ = self._listener.accept()
            if self._refuses:
                self._listener.close()
            with client, socket.create_connection(self._display) as display:
                with contextlib.suppress(ConnectionError):
                    self._relay(client, display)
                if self._refuses:
                    self._listener = socket.create_server(self._where)
        self._listener.close()

    def _relay(self, client, display):
        newcomers = [] if self._refuses else [self._listener]
        while source := self._readable(client, display, *newcomers):
            if source is self._listener:
                source.accept()[0].close()
            elif data := source.recv(4096):
                (display if source is client else client).sendall(data)
            else:
                return
