"""Who is let in: by password, by ingress, and behind a proxy."""

import pytest
from harness.app import SUPERVISOR
from page_parts import button, row
from playwright.sync_api import expect
from served_site import basic

PASSWORD = "pä:ss word"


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


def test_ingress_serves_the_supervisor_alone(site):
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
    # The location is that of the manual.
    port = site.nginx(f"location /av/displays/ {{ proxy_pass {site.url}; }}")
    url = f"http://localhost:{port}/av/displays/"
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


def test_through_ingress_on_another_port_each_result_comes_by_itself(site, open_page):
    # Nginx Proxy Manager drops the port from Host.
    # Home Assistant compresses and holds back all but events.
    passing = f"proxy_bind {SUPERVISOR}; proxy_set_header Host $host; proxy_pass {site.url}"
    port = site.nginx(f"""
        location /ingress/api/events {{ {passing}api/events; }}
        location /ingress/ {{ gzip on; gzip_types *;
            proxy_ignore_headers X-Accel-Buffering; {passing}; }}""")
    site.add("quick")
    site.add("slow", timeout="1m")
    site.start(ingress=True)
    page = open_page(f"http://localhost:{port}/ingress/")
    expect(button(page, "2 On")).to_be_visible()
    site.freeze("slow")
    page.get_by_label("Select all").check()
    button(page, "Mute").click()
    expect(row(page, "quick")).to_contain_text("Mute: done")
    expect(page.get_by_text("Mute: 1 done, 1 waiting")).to_be_visible()


def test_the_cookies_of_a_single_sign_on_are_taken(site):
    site.start()
    assert site.get("/", headers={"Cookie": "a=" + "b" * 32_000}).status == 200


@pytest.mark.parametrize("is_listed", [False, True])
def test_another_site_may_frame_the_page_only_if_it_is_listed(site, browser, is_listed):
    frame = f'<iframe src="{site.url}" width="900" height="600"></iframe>'
    port = site.nginx(f"location / {{ default_type text/html; return 200 '{frame}'; }}")
    home = f"http://localhost:{port}"
    site.add("lobby")
    site.start(frame_ancestors=["https://example.net"] + [home] * is_listed)
    page = site.rig.enter_context(browser.new_page())
    page.goto(home)
    if not is_listed:
        assert page.frames[1].url.startswith("chrome-error:")
        return
    inner = page.frame_locator("iframe")
    inner.get_by_role("link", name="lobby").click()
    inner.get_by_role("switch", name="Mute").click()
    expect(inner.get_by_role("switch", name="Mute")).to_be_checked()
