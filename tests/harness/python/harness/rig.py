"""Starts brokers, gateways and simulated displays for a `with` block, and ends them with it."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from .ports import FLEET_PORTS, HOST, unused_port
from .programs import PLANAR2MQTT, Program

MODEL = "EP6524K"
# A simulated display takes two open files.
DISPLAYS_A_SIMULATOR = len(FLEET_PORTS)

_simulator_hosts = (f"127.77.{os.getpid() % 250}.{number}" for number in range(1, 250))


class Rig(contextlib.ExitStack):
    """Where the block fails, the end of each program's log is printed."""

    def __init__(self):
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="planar2mqtt-")))
        self._programs = []

    def __exit__(self, kind, error, trace):
        if isinstance(error, Exception):
            self.print_logs()
        return super().__exit__(kind, error, trace)

    def print_logs(self):
        for program in self._programs:
            count = 3 if "simulator" in program.log_file.name else 20
            lines = [line[:300] for line in program.log().splitlines() if " trace: " not in line]
            print(f"--- {program.log_file.name}", *lines[-count:], sep="\n", file=sys.stderr)

    def programs(self, name):
        return [each for each in self._programs if each.log_file.stem.endswith(name)]

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text)
        return path

    def start(self, name, *command, **options):
        program = Program(command, self.folder / f"{len(self._programs)}-{name}.log", **options)
        self._programs.append(program)
        self.callback(program.end)
        return program

    def simulator(self, count, *options):
        """Return the program, and its displays' addresses."""
        first = f"{next(_simulator_hosts)}:{FLEET_PORTS.start}"
        command = [PLANAR2MQTT, "simulate", "--model", MODEL, "--listen", first, "--count", count]
        program = self.start("simulator", *command, *options, stdout=subprocess.PIPE, text=True)
        addresses = [program.stdout.readline().strip() for _ in range(count)]
        if not all(addresses):
            raise RuntimeError("the simulator did not start")
        return program, addresses

    def display(self, *options, address=None):
        """Return the program and the address of one display, which `options` describe."""
        address = address or f"{HOST}:{unused_port()}"
        command = [PLANAR2MQTT, "simulate", "--listen", address, *options]
        program = self.start("simulator", *command, stdout=subprocess.PIPE, text=True)
        if not program.stdout.readline():
            raise RuntimeError("the simulator did not start")
        return program, address

    def displays(self, count, *options):
        """Return the addresses of displays that are paced at 19200 baud."""
        addresses = []
        while missing := min(count - len(addresses), DISPLAYS_A_SIMULATOR):
            addresses += self.simulator(missing, "--baud", 19200, *options)[1]
        return addresses

    def closed_ports(self, count):
        """Return addresses that refuse connections, and that nothing else can take meanwhile."""
        holders = [self.enter_context(socket.socket()) for _ in range(count)]
        for holder in holders:
            holder.bind((HOST, 0))
        return [f"{HOST}:{holder.getsockname()[1]}" for holder in holders]

    def mosquitto(self, more="", before="", port=None):
        """Return the program and its port. Its settings are the stock ones, and those given."""
        port = port or unused_port()
        # Started as root, Mosquitto would change to a user that can't read the test's files.
        settings = f"user root\n{before}listener {port} {HOST}\nallow_anonymous true\n{more}"
        program = self.start("mosquitto", "mosquitto", "-c", self.write(f"{port}.conf", settings))
        program.wait_for_port(port)
        return program, port

    def gateway(self, ports, addresses, base_topic="planar", **settings):
        """Its displays are d0, d1 and so on, and make up the group `all`."""
        rows = "".join(f"d{index},{address},all\n" for index, address in enumerate(addresses))
        settings |= {
            "mqtt": {"url": [f"mqtt://{HOST}:{port}" for port in ports], "base_topic": base_topic},
            "displays": str(self.write(f"{base_topic}.csv", "id,address,groups\n" + rows)),
        }
        return self.run_gateway(self.write(f"{base_topic}.yaml", json.dumps(settings)))

    def run_gateway(self, configuration_file, **options):
        return self.start("gateway", PLANAR2MQTT, "run", "--config", configuration_file, **options)
