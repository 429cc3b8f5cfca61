"""A stand-in for the one request that the app makes of Home Assistant's Supervisor.

As a program: supervisor.py PORT BROKER_AS_JSON
"""

import json
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

TOKEN = "token-of-the-app"


class Supervisor(HTTPServer):
    def __init__(self, port=0, broker=None):
        super().__init__(("127.0.0.1", port), Request)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.broker = broker
        self.requests = 0


class Request(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            self.reply(401, "401: Unauthorized")
        elif self.path != "/services/mqtt":
            self.reply(404, "404: Not Found")
        elif self.server.broker:
            self.reply(200, json.dumps({"result": "ok", "data": self.server.broker}))
        else:
            self.reply(400, json.dumps({"result": "error", "message": "Service not enabled"}))
        self.server.requests += 1

    def reply(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())


if __name__ == "__main__":
    Supervisor(int(sys.argv[1]), json.loads(sys.argv[2])).serve_forever()
