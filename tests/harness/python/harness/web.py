"""Fetching a page from loopback."""

import contextlib
import http.client

from .ports import HOST


def fetch(port, path):
    """Return the status and the text."""
    with contextlib.closing(http.client.HTTPConnection(HOST, port, timeout=30)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read().decode()
