"""A gateway with its page, on a broker of its own, and the means to change what it serves."""

import base64
import contextlib
import http.client
import json
import signal
from dataclasses import dataclass

from harness.client import Client, Listener
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, output_of
from harness.waiting import PATIENCE, wait_for


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self):
        return json.loads(self.body)


def basic(password, user="anyone"):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


class Site:
    def __init__(self, rig):
        self.rig = rig
        self.broker, self.broker_port = rig.mosquitto()
        self.port = unused_port()
        self.url = f"http://{HOST}:{self.port}/"
        self.simulators = {}
        self.site_file = rig.folder / "state/site.json"
        self.settings = {
            "mqtt": {"url": f"mqtt://{HOST}:{self.broker_port}"},
            "web": {"listen": f"{HOST}:{self.port}"},
            "defaults": {"poll": "100ms"},
            "displays": [],
        }

    def add(self, display_id, *options, model="EP6524K", **keys):
        """Add a simulated display. `options` are the simulator's, and `keys` the display's."""
        program, address = self.rig.display("--model", model, "--warm-up", "200ms", *options)
        self.simulators[display_id] = program, address
        self.settings["displays"].append({"id": display_id, "address": address} | keys)

    def add_unplugged(self, display_id, **keys):
        [address] = self.rig.closed_ports(1)
        self.settings["displays"].append({"id": display_id, "address": address} | keys)

    def add_signs(self):
        """Add two displays with scenes, a baseline, and a schedule none of whose times comes."""
        keys = {"groups": ["signage"], "baseline": "standard"}
        self.add("lobby", name="Lobby", **keys)
        self.add("cafe", model="EP6504K", name="Café", **keys)
        times = [
            {"days": "mon-fri", "at": "07:00", "scene": "day"},
            {"at": "19:00", "scene": "night", "until": "06:00"},
            {"date": "2098-06-01", "at": "09:00", "scene": "all-hands"},
        ]
        hours = {"for": "signage", "timezone": "Europe/Berlin", "except": "2020-01-01..2097-12-31"}
        self.settings |= {
            "state_dir": "state",
            "scenes": {
                "day": {"power": "ON", "input": ["DP1", "DP"]},
                "night": {"power": "OFF"},
                "all-hands": {"power": "ON", "input": "HDMI2", "volume": 40},
                "standard": {"LED": "OFF", "brightness": 55},
            },
            "schedules": {"hours": hours | {"times": times}},
        }

    def start(self, **web):
        self.settings["web"] |= web
        self.gateway = self.rig.run_gateway(self.write())
        self.gateway.wait_for_port(self.port)

    def start_managed(self, manage=True, **web):
        self.settings["state_dir"] = "state"
        self.start_and_settle(manage=manage, **web)

    def start_without_file(self):
        flags = "--web", f"{HOST}:{self.port}", "--broker", self.settings["mqtt"]["url"]
        self.gateway = self.rig.start(
            "gateway", PLANAR2MQTT, "run", *flags, "--state-dir", self.site_file.parent
        )
        self.gateway.wait_for_port(self.port)

    def simulate(self, *options, model="EP6524K", address=None):
        """Return the address of a display that the configuration doesn't have."""
        return self.rig.display("--model", model, "--warm-up", "200ms", *options, address=address)[
            1
        ]

    def simulate_line(self, *monitor_ids, options=()):
        """Return the path of a serial port with those displays on it, which any user may open."""
        path = self.rig.folder / "line"
        ids = [word for each in monitor_ids for word in ("--monitor-id", each)]
        self.rig.start(
            "simulator",
            PLANAR2MQTT,
            "simulate",
            "--model",
            "EP6504K",
            "--pty",
            path,
            *ids,
            *options,
        )
        wait_for(path.exists, "the serial port")
        path.chmod(0o666)
        return str(path)

    def start_and_settle(self, **web):
        self.start(**web)
        wait_for(lambda: all(self.statuses().values()), "every display to have a status")

    def reload(self):
        """Return whether the gateway took the settings."""
        taken, refused = "was reloaded", "stays in force"
        before = self.gateway.log()
        self.write()
        self.gateway.send_signal(signal.SIGHUP)

        def news():
            return self.gateway.log()[len(before) :]

        wait_for(lambda: taken in news() or refused in news(), "the reload")
        return taken in news()

    def freeze(self, display_id):
        self.simulators[display_id][0].send_signal(signal.SIGSTOP)

    def thaw(self, display_id):
        self.simulators[display_id][0].send_signal(signal.SIGCONT)

    def nginx(self, locations):
        """Return its port."""
        port, folder = unused_port(), self.rig.folder
        paths = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        settings = f"""
            daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}
            http {{
                access_log off; {"".join(f"{each}_temp_path {folder};" for each in paths)}
                server {{ listen {HOST}:{port}; root {folder}/nothing; {locations} }}
            }}"""
        file = self.rig.write("nginx.conf", settings)
        self.rig.start("nginx", "nginx", "-e", "stderr", "-c", file).wait_for_port(port)
        return port

    def listen(self, *filters):
        return Listener(self.rig, self.broker_port, *filters)

    def at_display(self, verb, display_id, *words):
        """Read or change a setting behind the gateway's back, as a remote control would."""
        return output_of(PLANAR2MQTT, verb, self.simulators[display_id][1], *words).strip()

    def connect(self, source=HOST):
        return http.client.HTTPConnection(HOST, self.port, PATIENCE, (source, 0))

    def ask(self, method, path, body=None, headers=None, source=HOST):
        with contextlib.closing(self.connect(source)) as connection:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())

    def get(self, path, **options):
        return self.ask("GET", path, **options)

    def post(self, path, request, headers=None, **options):
        headers = {"Content-Type": "application/json"} | (headers or {})
        return self.ask("POST", path, json.dumps(request), headers, **options)

    def put(self, entry, keys, headers=None):
        headers = {"Content-Type": "application/json"} | (headers or {})
        return self.ask("PUT", f"/api/site/{entry}", json.dumps(keys), headers)

    def save(self, entry, **keys):
        response = self.put(entry, keys)
        assert response.status == 200, response.body
        return response

    def delete(self, entry, headers=None):
        return self.ask("DELETE", f"/api/site/{entry}", headers=headers)

    def saved(self):
        return json.loads(self.site_file.read_text())

    def problems(self):
        return {
            each["code"]: each["message"] for each in self.get("/api/gateway").json()["problems"]
        }

    def retained(self, *filters):
        with Client(self.rig, self.broker_port, *filters) as client:
            client.catch_up()
            return client.retained

    def open_connections(self):
        """Count those on which the gateway has sent something: browsers also open spare ones."""
        return output_of("ss", "-Htin", "state", "established", "sport", str(self.port)).count(
            "bytes_sent"
        )

    def statuses(self):
        return {each["id"]: each["status"] for each in self.get("/api/displays").json()}

    def events(self, headers=None):
        """Return an iterator over the name and the data of each event."""
        connection = self.rig.enter_context(contextlib.closing(self.connect()))
        connection.request("GET", "/api/events", headers=headers or {})
        stream = connection.getresponse()
        assert stream.headers["Content-Type"] == "text/event-stream"

        def each_event():
            while name := stream.readline().decode().removeprefix("event: ").strip():
                data = json.loads(stream.readline().removeprefix(b"data: "))
                assert stream.readline() == b"\n"
                yield name, data

        return each_event()

    def write(self):
        return self.rig.write("site.yaml", json.dumps(self.settings))
