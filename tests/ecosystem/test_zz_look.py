import time, yaml, pathlib, traceback
from support.browser import Browser
from support.entities import wait_for_entities
def test_look(home_assistant, gateway, simulate, create, broker):
    a, b = simulate("lobby", "EP6524K"), simulate("boardroom", "EP6504K")
    gateway.configure(a.configuration(name="Lobby", area="Reception", input_names={"HDMI1": "Signage player"}), b.configuration(name="Boardroom", input_names={"HDMI1": "Laptop"}))
    gateway.start()
    for d in (a, b): wait_for_entities(home_assistant, d)
    players, dashboard = gateway.home_assistant_yaml().split("\n---\n")
    folder = home_assistant.folder
    (folder / "planar.yaml").write_text(players)
    with (folder / "configuration.yaml").open("a") as c:
        c.write("homeassistant: {packages: {planar: !include planar.yaml}}\n")
    home_assistant.stop(); home_assistant.start()
    home_assistant.ask("lovelace/dashboards/create", url_path="planar-displays", title="Displays")
    home_assistant.ask("lovelace/config/save", url_path="planar-displays", config=yaml.safe_load(dashboard))
    browser = create(Browser, "browser", home_assistant); browser.start("owner")
    ha = home_assistant
    box = pathlib.Path(f"/tmp/ha-scratch/cmd{ha.version[0]}.py"); out = box.with_suffix(".out")
    out.write_text("ready")
    env = dict(globals(), **locals())
    while True:
        if box.exists():
            src = box.read_text(); box.unlink()
            if src.strip() == "quit": return
            env["r"] = None
            try: exec(src, env); out.write_text(str(env["r"]))
            except BaseException: out.write_text(traceback.format_exc())
        time.sleep(.3)
