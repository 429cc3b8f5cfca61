"""Starts the Home Assistant app as its image would, with all of its files in one folder."""

import json
import os
import shutil

from .ports import HOST
from .programs import PLANAR2MQTT, ROOT

SUPERVISOR = "172.30.32.2"


def app_environment(folder, port):
    """The app's user must be able to enter the folder."""
    if not (folder / "planar2mqtt").exists():
        shutil.copy(PLANAR2MQTT, folder / "planar2mqtt")
    return {
        "APP_LISTEN": f"{HOST}:{port}",
        "PATH": f"{folder}:{os.environ['PATH']}",
        "APP_OPTIONS": str(folder / "options.json"),
        "APP_CONFIGURATION": str(folder / "configuration.json"),
        "APP_USER": "nobody",
        "APP_SSL": str(folder / "ssl"),
        "APP_SHARE": str(folder / "share"),
    }


def start_empty_app(rig, port, broker_port):
    """With no option but the broker. Its state is in the rig's folder, under `state`."""
    rig.folder.chmod(0o755)
    options = {"displays": [], "groups": [], "mqtt": {"url": f"mqtt://{HOST}:{broker_port}"}}
    rig.write("options.json", json.dumps(options))
    app = rig.start(
        "app", ROOT / "deploy/homeassistant/start", env=app_environment(rig.folder, port)
    )
    app.wait_for_port(port)
    return app
