"""Displays and gateways on one broker, as a user sees them."""

import contextlib
import json
import subprocess

from harness.client import Client
from harness.ports import HOST
from harness.programs import PLANAR2MQTT
from harness.waiting import wait_for


def discovery_topic(display):
    return f"homeassistant/device/planar_{display}/config"


def planar2mqtt(*arguments):
    command = [PLANAR2MQTT, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=150)


class Site:
    def __init__(self, rig, broker, filters=("planar/#", "homeassistant/#")):
        self.rig = rig
        self.broker = broker
        self.addresses = {}
        self.simulators = {}
        self.user = Client(rig, broker.users_port, *filters)

    def add_display(self, display, model="EP6524K", *options):
        simulator = self.rig.display("--model", model, "--warm-up", "200ms", "--trace", *options)
        self.simulators[display], self.addresses[display] = simulator

    def writes(self, display, command):
        """How often the command has been written to the display."""
        return self.simulators[display].log().count(f" 02 {command.encode().hex(' ').upper()} ")

    def reads(self, display, command):
        return self.simulators[display].log().count(f"read {command}")

    def ask_until_answered(self, path, payload="", sender=None, response_topic=None):
        """Repeat the request until it gets a result.

        A request is lost if it comes just as the broker has dropped the gateway.
        """
        results = self.user.history[f"planar/{path.split('/')[0]}/result"]
        before = len(results)

        def is_answered():
            (sender or self.user).publish(f"planar/{path}", payload, response_topic=response_topic)
            with contextlib.suppress(TimeoutError):
                return self.wait_for(lambda: len(results) > before, "a result", 2)
            return False

        self.wait_for(is_answered, f"a result of {path}")
        return json.loads(results[before])

    def configure(self, *displays, name="main", mqtt=None, **more):
        for display in displays:
            if display not in self.addresses:
                self.add_display(display)
        settings = {
            "name": name,
            "mqtt": {"url": f"mqtt://{HOST}:{self.broker.port}"} | (mqtt or {}),
            "defaults": {"poll": "300ms", "groups": ["all"]},
            "displays": [{"id": each, "address": self.addresses[each]} for each in displays],
        }
        return self.rig.write(f"{name}.yaml", json.dumps(settings | more))

    def launch(self, *displays, environment=None, **settings):
        file = self.configure(*displays, **settings)
        gateway = self.rig.run_gateway(file, env=environment)
        gateway.file = file
        return gateway

    def start(self, *displays, name="main", **settings):
        """Return the gateway, once it and its displays are online."""
        gateway = self.launch(*displays, name=name, **settings)
        self.user.expect(f"planar/gateway/{name}/availability", "online", 60)
        for display in displays:
            self.user.expect(f"planar/{display}/availability", "online", 60)
        return gateway

    def stop(self, gateway, name="main", shared=()):
        gateway.terminate()
        assert gateway.wait() == 0
        self.user.expect(f"planar/gateway/{name}/availability", "offline")
        for display in self.json(f"planar/gateway/{name}/info")["displays"]:
            if display not in shared:
                self.user.expect(f"planar/{display}/availability", "offline")

    def wait_for(self, condition, what, patience=60):
        return self.user.wait_for(condition, what, patience)

    def wait_until_announced(self, display):
        def is_whole():
            serial = self.json(f"planar/{display}/info").get("serial")
            return serial and serial in self.user.latest.get(discovery_topic(display), "")

        self.wait_for(is_whole, f"the document of {display}")

    def json(self, topic):
        return json.loads(self.user.latest.get(topic) or "{}")

    def problems(self, name="main"):
        info = self.json(f"planar/gateway/{name}/info")
        return {problem["code"]: problem["message"] for problem in info["problems"]}

    def wait_for_problem(self, code, name="main"):
        self.wait_for(lambda: f"planar/gateway/{name}/info" in self.user.latest, "the gateway")
        return self.wait_for(lambda: self.problems(name).get(code), f"the problem {code}")

    def topics_of(self, display):
        """The display's topics that were last published with a payload, and so are retained."""
        return {
            topic: payload
            for topic, payload in self.user.latest.items()
            if payload
            and (topic.startswith(f"planar/{display}/") or f"/planar_{display}/" in topic)
            and topic.split("/")[2] not in ("set", "get", "result", "event")
        }

    def stored(self, topics):
        """The retained payloads that a new client gets when it subscribes to each topic by name."""
        client = Client(self.rig, self.broker.users_port)
        # The replay of one more retained topic marks the end of the others. A message that the
        # client sent to itself would not do, because it may overtake the replay.
        fence = "planar/gateway/main/availability"
        client.subscribe(*topics)
        client.subscribe(fence)
        client.wait_for(lambda: fence in client.latest, "the replay")
        client.receive_for(0.3)
        client.close()
        return {topic: client.latest[topic] for topic in topics if client.latest.get(topic)}

    def wait_until_stored(self, topics_and_payloads):
        """Take a dict, or a function that gives it where the gateway may still change a payload.

        An empty payload stands for a topic that must be gone.
        """
        wrong = {}

        def is_stored():
            self.user.catch_up()
            expected = (
                topics_and_payloads() if callable(topics_and_payloads) else topics_and_payloads
            )
            stored = self.stored(list(expected))
            wrong.clear()
            for topic, payload in expected.items():
                if stored.get(topic, "") != payload:
                    wrong[topic] = payload[:80], stored.get(topic, "")[:80]
            return not wrong

        with contextlib.suppress(TimeoutError):
            wait_for(is_stored, "the broker's store", 60)
        assert wrong == {}


def warnings_of(gateway):
    return [line for line in gateway.log().splitlines() if " warning: " in line]


def doctor(*arguments):
    """Return the exit code, and the details of the checks that failed."""
    done = planar2mqtt("doctor", "--json", *arguments)
    rows = json.loads(done.stdout)
    assert all(row.keys() == {"check", "ok", "detail"} for row in rows)
    return done.returncode, {row["check"]: row["detail"] for row in rows if not row["ok"]}
