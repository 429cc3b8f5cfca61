"""Headless Chromium on Home Assistant's pages, worked through the DevTools protocol."""

import base64
import itertools
import json
import os

import requests
import websocket
from harness.ports import unused_port
from harness.service import Service
from harness.waiting import PATIENCE, wait_for

# Home Assistant's pages are shadow trees within shadow trees, which selectors don't enter.
FIND = """
function find(selector, root = document) {
  const hosts = [root, ...root.querySelectorAll("*")].filter((element) => element.shadowRoot);
  const deeper = hosts.flatMap((host) => find(selector, host.shadowRoot));
  return [...root.querySelectorAll(selector), ...deeper];
}
"""


class Browser(Service):
    def __init__(self, rig, folder, home_assistant):
        super().__init__(rig, folder)
        self._home_assistant = home_assistant
        self._site = f"http://127.0.0.1:{home_assistant.port}"
        self._message_ids = itertools.count(1)

    def start(self, user):
        port = unused_port()
        self._launch(
            *("chromium", "--headless", "--disable-gpu", "--no-first-run", "--hide-scrollbars"),
            *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
            *(f"--user-data-dir={self.folder}/profile", f"--remote-debugging-port={port}"),
            *(["--no-sandbox"] if os.geteuid() == 0 else []),
            "about:blank",
            port=port,
        )
        tab = requests.put(f"http://127.0.0.1:{port}/json/new", timeout=PATIENCE).json()
        url = tab["webSocketDebuggerUrl"]
        self._socket = websocket.create_connection(url, PATIENCE, suppress_origin=True)
        token = self._home_assistant.token(user)
        login = json.dumps({"hassUrl": self._site, "access_token": token, "expires": 10**14})
        self._ask("Page.enable")
        self._ask(
            "Page.addScriptToEvaluateOnNewDocument",
            source=f"localStorage.hassTokens = JSON.stringify({login}); {FIND}",
        )

    def open(self, path, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._ask("Emulation.setDeviceMetricsOverride", **size)
        self._ask("Page.navigate", url=f"{self._site}/{path}")

    def evaluate(self, expression):
        reply = self._ask("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply["exceptionDetails"]
        return reply["result"].get("value")

    def texts(self, selector):
        """Return the text within each element that matches."""
        return self.evaluate(f"find({json.dumps(selector)}).map((each) => each.textContent.trim())")

    def click(self, element):
        """Click the middle of what the JavaScript expression `element` gives."""
        box = f"{element}?.getBoundingClientRect().toJSON()"
        wait_for(lambda: (self.evaluate(box) or {}).get("height"), element)
        found = self.evaluate(box)
        point = {"x": found["x"] + found["width"] / 2, "y": found["y"] + found["height"] / 2}
        for event in ("mousePressed", "mouseReleased"):
            self._ask("Input.dispatchMouseEvent", type=event, button="left", clickCount=1, **point)

    def save_screenshot(self, name):
        """Wait until the page has come to rest, with its icons loaded, and save its picture."""
        pictures = [None] * 5

        def is_at_rest():
            pictures.append(self._ask("Page.captureScreenshot")["data"])
            return len(set(pictures[-5:])) == 1

        wait_for(is_at_rest, "the page to come to rest")
        (self.folder / name).write_bytes(base64.b64decode(pictures[-1]))

    def _ask(self, method, **parameters):
        message_id = next(self._message_ids)
        self._socket.send(json.dumps({"id": message_id, "method": method, "params": parameters}))
        while (reply := json.loads(self._socket.recv())).get("id") != message_id:
            pass
        assert "error" not in reply, f"{method}: {reply['error']}"
        return reply["result"]
