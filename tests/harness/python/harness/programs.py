"""Starts programs for a `with` block, and ends them with it."""

import contextlib
import itertools
import json
import os
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil

from .waiting import wait_for

HOST = "127.0.0.1"
PLANAR2MQTT = os.environ.get("PLANAR2MQTT", Path(__file__).parents[2] / "build/planar2mqtt")
MODEL = "EP6524K"
# A simulated display takes two open files.
DISPLAYS_A_SIMULATOR = 5000

# Below the ephemeral range, so that no outgoing connection takes one before its server has started.
_ports = itertools.count(12000 + os.getpid() % 40 * 500)
_simulator_hosts = (f"127.77.{os.getpid() % 250}.{number}" for number in range(1, 250))


def unused_port():
    for port in _ports:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind((HOST, port))
            return port
    raise AssertionError("unreachable")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Program(psutil.Popen):
    def __init__(self, command, log_file, **options):
        self.log_file = log_file
        with log_file.open("w") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log} | options
            super().__init__([str(word) for word in command], **options)

    def log(self):
        return self.log_file.read_text(errors="replace")

    def cpu_seconds(self):
        # cpu_times() counts in steps of 10 ms.
        threads = Path(f"/proc/{self.pid}/task").glob("*/schedstat")
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9

    def peak_megabytes(self):
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6

    def end(self):
        if self.poll() is None:
            for process in [*self.children(recursive=True), self]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.wait()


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
            lines = 15 if "gateway" in program.log_file.name else 3
            ending = [line for line in program.log().splitlines() if " trace: " not in line][
                -lines:
            ]
            print(f"--- {program.log_file.name}", *ending, sep="\n", file=sys.stderr)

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
        first = f"{next(_simulator_hosts)}:10000"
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

    def mosquitto(self, more="", before=""):
        """Return the program and its port. Its settings are the stock ones, and those given."""
        port = unused_port()
        # As another user it could not read the test's files.
        settings = f"user root\n{before}listener {port} {HOST}\nallow_anonymous true\n{more}"
        program = self.start("mosquitto", "mosquitto", "-c", self.write(f"{port}.conf", settings))
        wait_for(lambda: is_listening(port), "Mosquitto to listen")
        return program, port

    def gateway(self, ports, addresses, base_topic="planar", **settings):
        """Its displays are d0, d1 and so on, and make up the group `all`."""
        rows = "".join(f"d{index},{address},all\n" for index, address in enumerate(addresses))
        settings |= {
            "mqtt": {"url": [f"mqtt://{HOST}:{port}" for port in ports], "base_topic": base_topic},
            "displays": str(self.write(f"{base_topic}.csv", "id,address,groups\n" + rows)),
        }
        file = self.write(f"{base_topic}.yaml", json.dumps(settings))
        return self.start("gateway", PLANAR2MQTT, "run", "--config", file)
