"""Who is let in: by password, by ingress, and behind a proxy."""

import pytest
from harness.ports import HOST, unused_port
from harness.programs import output_of
from playwright.sync_api import expect
from served_site import basic

PASSWORD = "pä:ss word"
SUPERVISOR = "172.30.32.2"


def test_every_route_needs_the_password_and_none_is_logged(site):
    site.add("lobby")
    site.start(password_file=str(site.rig.write("password", PASSWORD + "\n")))
    for path in "/", "/main.js", "/api/displays", "/api/events", "/nothing":
        response = site.get(path)
        assert (response.status, response.headers["WWW-Authenticate"][:5]) == (401, "Basic")
    assert site.post("/api/displays/lobby/set", {"VOL": 1}).status == 401
    assert site.get("/", headers=basic("a wrong guess")).status == 401
    assert site.get("/", headers=basic(PASSWORD) | {"Host": "example.net"}).status == 200
    assert "a wrong password" in site.gateway.log()
    assert "wrong guess" not in site.gateway.log()
    assert PASSWORD not in site.gateway.log()


def test_a_new_password_ends_the_streams_of_the_old(site):
    site.start(password="old")
    events = site.events(basic("old"))
    site.settings["web"]["password"] = "new"
    assert site.reload()
    assert next(name for name, _ in events) == "gateway"
    assert {name for name, _ in events} <= {"gateway", "fleet", "ping"}
    assert site.get("/", headers=basic("old")).status == 401


@pytest.mark.usefixtures("own_network")
def test_ingress_serves_the_supervisor_alone(site):
    output_of("ip", "address", "add", f"{SUPERVISOR}/32", "dev", "lo")
    site.add("lobby")
    site.start(ingress=True)
    assert site.get("/", headers={"X-Forwarded-For": SUPERVISOR}).status == 403
    home = {"Host": "home.example.net:8123", "Origin": "https://home.example.net:8123"}
    assert site.post("/api/displays/lobby/set", {"VOL": 1}, home, source=SUPERVISOR).json()["ok"]
    elsewhere = home | {"Origin": "https://example.net"}
    assert (
        site.post("/api/displays/lobby/set", {"VOL": 2}, elsewhere, source=SUPERVISOR).status == 403
    )


@pytest.mark.parametrize("password", [None, PASSWORD])
def test_the_page_works_under_a_path_of_nginx(site, open_page, password):
    port, folder = unused_port(), site.rig.folder
    url = f"http://localhost:{port}/av/displays/"
    paths = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    # The location is that of the manual.
    settings = f"""
        daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}
        http {{
            access_log off; {"".join(f"{each}_temp_path {folder};" for each in paths)}
            server {{
                listen {HOST}:{port}; root {folder}/nothing;
                location /av/displays/ {{ proxy_pass {site.url}; }}
            }}
        }}"""
    site.rig.start(
        "nginx", "nginx", "-e", "stderr", "-c", site.rig.write("nginx.conf", settings)
    ).wait_for_port(port)
    site.add("lobby")
    site.start(url=url, **({"password": password} if password else {}))

    page = open_page("about:blank", http_credentials={"username": "me", "password": PASSWORD})
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(url.rstrip("/"))
    page.get_by_role("link", name="lobby").click()
    page.get_by_role("switch", name="Mute").click()
    expect(page.get_by_role("switch", name="Mute")).to_be_checked()
    site.at_display("set", "lobby", "VOL", "61")
    expect(page.get_by_role("slider", name="Volume")).to_have_value("61")
    assert [each for each in requests[1:] if not each.startswith(url)] == []
