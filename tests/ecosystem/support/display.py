"""A simulated display, and a way to look at it and change it behind the gateway's back.

Bytes become values here, from the profile's data, so the gateway's conversions don't judge
themselves.
"""

import json
import re
import socket
from contextlib import suppress

from harness.ports import unused_port
from harness.programs import ROOT
from harness.service import Service
from harness.waiting import wait_for

PROFILES = ROOT / "protocol/profiles"
READ, WRITE = 1, 2


def commands_of(model):
    profiles = [json.loads(path.read_text()) for path in PROFILES.glob("*.json")]
    [profile] = [profile for profile in profiles if model in profile["models"]]
    return {
        command["code"]: command
        for command in profile["commands"] + profile["composites"]
        if model in command.get("models", [model])
    }


def bytes_by_value(command):
    """Return each value of a one-byte setting, as the menu shows it, with its byte."""
    low, high = command.get("range", (0, 127))
    numbers = range(low, high + 1)
    match command["kind"]:
        case "switch":
            return {"OFF": 0, "ON": 1}
        case "number" | "days":
            return {str(number): (number - command.get("offset", 0)) % 256 for number in numbers}
        case "pair":
            return {f"{x}x{y}": 16 * x + y for x in numbers for y in numbers}
    return command["values"]


class Display(Service):
    def __init__(self, rig, folder, model, options):
        super().__init__(rig, folder)
        self.id = folder.name
        self.model = model
        self._options = options
        self._port = unused_port()

    def start(self, *options):
        self.commands = commands_of(self.model)
        options = ["--model", self.model, "--trace", *self._options, *options]
        self._runs.append(self._rig.display(*options, address=f"127.0.0.1:{self._port}")[0])

    def configuration(self, **settings):
        return {"id": self.id, "address": f"127.0.0.1:{self._port}", **settings}

    def value(self, code):
        command = self.commands[code]
        parts = [self._exchange(READ, part)[0] for part in command.get("parts", [])]
        match command["kind"]:
            case "text":
                return self._exchange(READ, code).decode().strip("\0 ")
            case "mac":
                return b"".join(self._exchange(WRITE, code, index) for index in range(6)).hex(":")
            case "clock":
                return "20{:02}-{:02}-{:02}T{:02}:{:02}".format(*parts)
            case "time":
                return "{:02}:{:02}".format(*parts)
            case "day_timer":
                return "ON" if parts[0] >> command["bit"] & 1 else "OFF"
            case "ipv4":
                return ".".join(map(str, parts))
            case "delay":
                return f"{parts[0] + parts[1] / 20:g}"
        [found] = self._exchange(READ, code)
        return next(value for value, byte in bytes_by_value(command).items() if byte == found)

    def change(self, code, value):
        self._exchange(WRITE, code, bytes_by_value(self.commands[code])[value])

    def writes(self, code):
        """Return the byte of each write of `code` that has reached the display."""
        frame = f"07 .. 02 {code.encode().hex(' ')} (..) 08"
        return [int(byte, 16) for byte in re.findall(frame, self.log(), re.IGNORECASE)]

    def _exchange(self, frame_type, code, *data):
        def attempt():
            # A display that is warming up hears nothing, so ask again.
            with suppress(TimeoutError):
                return self._exchange_once(frame_type, code, *data)

        return wait_for(attempt, f"{self.id} to answer {code}")

    def _exchange_once(self, frame_type, code, *data):
        header = bytes([7, 1, frame_type]) + code.encode()
        with socket.create_connection(("127.0.0.1", self._port), timeout=1) as link:
            link.sendall(header + bytes([*data, 8]))
            reply = b""
            # The first byte of a value may itself be 08.
            while len(reply) < len(header) + 2 or reply[-1] != 8:
                received = link.recv(256)
                assert received, f"{self.id} hung up on {code}"
                reply += received
        return reply[len(header) : -1]
