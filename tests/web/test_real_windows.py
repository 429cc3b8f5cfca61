"""Chromium's own windows, tabs and sign-in box, under Xvfb. A headless browser has none."""

import os
import subprocess

import pytest
from harness.chromium import program_of
from harness.ports import HOST, unused_port
from harness.programs import output_of
from harness.waiting import PATIENCE, wait_for
from page_parts import button, expect_at_display
from playwright.sync_api import expect
from served_site import basic

WIDTH, HEIGHT = 600, 500
# A browser gives fewer features to a page that is neither on HTTPS nor on loopback.
NAME = "gateway.test"


class Desktop:
    def __init__(self, rig, playwright):
        screen = [
            "-screen",
            "0",
            f"{4 * WIDTH}x{2 * HEIGHT}x24",
            "-nolisten",
            "tcp",
            "-fbdir",
            rig.folder,
        ]
        self.picture = rig.folder / "Xvfb_screen0"
        server = rig.start(
            "xvfb", "Xvfb", "-displayfd", 1, *screen, stdout=subprocess.PIPE, text=True
        )
        self.environment = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        port = unused_port()
        flags = [f"--remote-debugging-port={port}", f"--user-data-dir={rig.folder}/profile"]
        flags += [
            f"--host-resolver-rules=MAP {NAME} {HOST}, MAP * ~NOTFOUND, EXCLUDE {HOST}",
            "--no-proxy-server",
        ]
        flags += [
            "--no-first-run",
            "--disable-gpu",
            "--disable-background-networking",
            "--disable-component-update",
        ]
        flags += ["--disable-sync", "--password-store=basic", "--window-position=0,0"]
        flags += ["--no-sandbox", "--test-type"] * (os.geteuid() == 0)
        rig.start(
            "chromium", program_of("chromium"), *flags, "about:blank", env=self.environment
        ).wait_for_port(port)
        # By default Playwright would make every tab believe that it is in front.
        browser = playwright.chromium.connect_over_cdp(f"http://{HOST}:{port}", no_defaults=True)
        rig.callback(browser.close)
        self.context = browser.contexts[0]
        self.context.set_default_timeout(PATIENCE * 1000)
        self.session = browser.new_browser_cdp_session()

    def open_window(self, place):
        bounds = {
            "left": place % 4 * WIDTH,
            "top": place // 4 * HEIGHT,
            "width": WIDTH,
            "height": HEIGHT,
        }
        with self.context.expect_page() as opened:
            self.session.send(
                "Target.createTarget", {"url": "about:blank", "newWindow": True} | bounds
            )
        return opened.value

    def xdotool(self, *words):
        return output_of("xdotool", *words, env=self.environment)

    def click(self, target):
        """Click with the real pointer, which a box of the browser's own would stop."""
        x, y = target.evaluate("""(element) => {
            const { x, y, width, height } = element.getBoundingClientRect();
            return [screenX + x + width / 2, screenY + outerHeight - innerHeight + y + height / 2];
        }""")
        self.xdotool("mousemove", str(round(x)), str(round(y)), "click", "1")

    def has_box_in_first_window(self):
        """Behind its box the browser shows an empty page, with the address for a title."""
        if NAME not in self.xdotool("search", "--name", "Chromium$", "getwindowname", "%@"):
            return False
        picture = self.picture.read_bytes()[-4 * WIDTH * 2 * HEIGHT * 4 :]
        column = (4 * (y * 4 * WIDTH + WIDTH // 2) for y in range(HEIGHT // 4, HEIGHT * 3 // 4))
        return len({picture[at : at + 3] for at in column}) > 3


@pytest.fixture
def desktop(rig, playwright):
    return Desktop(rig, playwright)


def mute(window):
    return window.get_by_role("switch", name="Mute")


def test_eight_windows_side_by_side_all_work(site, desktop):
    site.add("lobby")
    site.start(password="secret")
    windows = [desktop.open_window(place) for place in range(8)]
    for window in windows:
        window.goto(f"http://me:secret@{NAME}:{site.port}/#/displays/lobby")
    for volume, window in enumerate(windows):
        assert window.evaluate("[document.visibilityState, isSecureContext]") == ["visible", False]
        window.get_by_role("slider", name="Volume").fill(str(volume))
        for other in windows:
            expect(other.get_by_role("slider", name="Volume")).to_have_value(str(volume))
    wait_for(lambda: site.open_connections() == 1, "one connection")

    for window in windows[:-1]:
        window.close()
    mute(windows[-1]).click()
    expect(mute(windows[-1])).to_be_checked()


def test_a_tab_that_comes_back_is_marked_until_it_is_current(site, desktop):
    site.add("lobby")
    site.start_and_settle()
    tab = desktop.context.pages[0]
    tab.goto(site.url + "#/displays/lobby")
    expect(mute(tab)).to_be_enabled()
    desktop.context.new_page().bring_to_front()
    wait_for(lambda: site.open_connections() == 0, "the hidden tab to let go")
    site.at_display("set", "lobby", "VOL", "61")

    site.gateway.suspend()
    tab.bring_to_front()
    expect(tab.get_by_text("Not up to date yet")).to_be_in_viewport()
    site.gateway.resume()
    expect(tab.get_by_role("slider", name="Volume")).to_have_value("61")
    expect(tab.get_by_text("Not up to date yet")).to_be_hidden()


def test_a_new_password_gets_one_box_that_waits(site, desktop):
    site.add("lobby")
    site.start(password="old")
    first, second = desktop.open_window(0), desktop.open_window(2)
    url = f"http://{NAME}:{site.port}/#/displays/lobby"
    first.goto(url.replace("//", "//me:old@"))
    first.goto("about:blank")
    for window in first, second:
        window.goto(url)
        expect(mute(window)).to_be_enabled()

    site.settings["web"]["password"] = "new"
    assert site.reload()
    for window in first, second:
        expect(window.get_by_text("The password has changed")).to_be_in_viewport()
    desktop.click(button(first, "Sign in"))
    wait_for(desktop.has_box_in_first_window, "the sign-in box")
    desktop.xdotool("type", "me\t")

    # The page gives up on a silent gateway within three pings. That must not wipe the box.
    pings = (name for name, _ in site.events(basic("new")) if name == "ping")
    for _ in range(4):
        next(pings)
    desktop.xdotool("type", "new\n")
    for window in first, second:
        expect(mute(window)).to_be_enabled()
    mute(second).click()
    expect_at_display(site, "MUT", "ON")
