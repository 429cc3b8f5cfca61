"""The rows of the web page, and of `scan`."""

import contextlib
import json
import subprocess
import sys
import time
from statistics import median
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from fleet import Site
from harness.chromium import chromium
from harness.client import Client
from harness.network import add_empty_network
from harness.ports import HOST, unused_port
from harness.programs import PLANAR2MQTT, ROOT
from harness.rig import Rig
from subjects import SetToState, take_turns
from table import Row

# Chromium is busy for a while after it opens a window, which is no part of loading a page.
SECONDS_FOR_A_NEW_WINDOW = 5
# Each gives the milliseconds until a frame has been painted with what was asked for.
AFTER_PAINT = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
WATCH_LOADING = f"""
window.usable = new Promise((done) => new MutationObserver(async (_, observer) => {{
  if (!document.querySelector("tbody a")) return;
  observer.disconnect();
  await {AFTER_PAINT};
  done(performance.now());
}}).observe(document, {{childList: true, subtree: true}}));
"""
FILTER = f"""async (words) => {{
  const search = document.querySelector("[type=search]");
  const began = performance.now();
  search.value = words;
  search.dispatchEvent(new Event("input"));
  await {AFTER_PAINT};
  return performance.now() - began;
}}"""


def web_settings():
    address = f"{HOST}:{unused_port()}"
    return f"http://{address}/", {"web": {"listen": address}}


def kilobytes_loaded(page):
    files = page.evaluate("performance.getEntries().map((each) => each.toJSON())")
    return (
        sum(each.get("decodedBodySize", 0) for each in files if "/api/" not in each["name"]) / 1000
    )


def kilobytes_of_every_file(url):
    size = 0
    for file in (ROOT / "app/web/page").iterdir():
        if file.suffix in (".css", ".html", ".js", ".svg"):
            with urlopen(url + file.name) as response:
                size += len(response.read())
    return size / 1000


def size_and_speed():
    url, settings = web_settings()
    with Rig() as rig, chromium() as browser:
        settings["web"]["manage"] = True
        Site(rig, 10_000).start(**settings)
        loads, filters = [], []
        for _ in range(5):
            with contextlib.closing(browser.new_context()) as context:
                page = context.new_page()
                time.sleep(SECONDS_FOR_A_NEW_WINDOW)
                page.add_init_script(WATCH_LOADING)
                page.goto(url)
                loads.append(page.evaluate("window.usable"))
                filters += [
                    page.evaluate(FILTER, words) for words in ("d", "d9", "d99", "ep 1", "")
                ]
                # The scripts of a display's view come only when one is opened.
                page.locator("tbody a").first.click()
                page.wait_for_selector("[data-command=VOL]")
                size = kilobytes_loaded(page)
                for view, title in ("add", "Add displays"), ("edit/d0", "Edit"):
                    page.goto(f"{url}#/{view}")
                    page.get_by_role("heading", name=title).wait_for()
                with_editors = kilobytes_loaded(page)
        yield Row("the page's files", "KB", size, 150)
        yield Row("the same, with adding and editing displays", "KB", with_editors, 200)
        yield Row("the same, with every view opened", "KB", kilobytes_of_every_file(url), 200)
        yield Row("the page is usable, 10,000 displays", "ms", median(loads), 1000)
        yield Row("the page filters, 10,000 displays, worst of 25", "ms", max(filters), 100)


def open_pages():
    url, settings = web_settings()
    with Rig() as rig, chromium() as browser:
        _, port = rig.mosquitto()
        rig.gateway([port], rig.displays(100), "watched", **settings)
        rig.gateway([port], rig.displays(100), "alone")
        subjects = [SetToState(rig, port, base_topic) for base_topic in ("watched", "alone")]
        pages = [browser.new_page() for _ in range(10)]
        for number, page in enumerate(pages):
            page.goto(url + ("#/displays/d0" if number < 2 else ""))
            page.wait_for_selector("tbody a, [data-command=VOL]")
        take_turns(subjects, 200, pause=(0, 0.01))
        watched, alone = take_turns(subjects, 1000, pause=(0, 0.01))
        yield Row(
            "set to state, median, ten pages open",
            "ms",
            median(watched),
            1.05,
            ("none open", median(alone)),
        )


def saving():
    url, settings = web_settings()
    settings["web"]["manage"] = True
    with Rig() as rig:
        _, port = rig.mosquitto()
        rig.gateway([port], rig.displays(1), state_dir="state", **settings).wait_for_port(
            urlsplit(url).port
        )
        watcher = Client(rig, port, "planar/+/state/BRI")
        displays = {
            f"displays/p{number}": {"address": address, "groups": ["all"]}
            for number, address in enumerate(rig.displays(1000))
        }

        def milliseconds_to_save(entries):
            body = json.dumps(
                {"edits": [{"entry": entry, "keys": keys} for entry, keys in entries.items()]}
            )
            began = time.monotonic()
            urlopen(
                Request(f"{url}api/site", body.encode(), {"Content-Type": "application/json"})
            ).close()
            return 1000 * (time.monotonic() - began)

        times = [{"date": "2098-01-01", "at": "07:00", "scene": "day"}]
        milliseconds_to_save(
            displays
            | {"scenes/day": {"BRI": 70}, "schedules/hours": {"for": "all", "times": times}}
        )
        watcher.wait_for(lambda: len(watcher.latest) > len(displays), "every display")
        # A name is changed in place, and a hold has its display made anew.
        changes = [{"name": "Renamed"}, {"hold": {"VOL": 5}}] * 20
        saves = [
            milliseconds_to_save({entry: keys | change})
            for (entry, keys), change in zip(displays.items(), changes, strict=False)
        ]
        yield Row("a save from the page, 1,000 displays, worst of 40", "ms", max(saves), 200)


def scan():
    seconds = subprocess.check_output(
        [ROOT / "tests/harness/on-loopback-alone", sys.executable, "-B", __file__]
    )
    yield Row("scanning a /24 with 20 displays", "s", float(seconds), 10)


def time_scan():
    with Rig() as rig:
        add_empty_network(rig, "192.0.2", *range(20, 41))
        for host in range(20, 41):
            silent = ["--fault", "silent"] if host == 40 else []
            rig.display(
                "--model", "EP6524K", "--baud", 19200, *silent, address=f"192.0.2.{host}:23"
            )
        began = time.monotonic()
        found = json.loads(subprocess.check_output([PLANAR2MQTT, "scan", "192.0.2.0/24", "--json"]))
        assert len(found) == 20
        return time.monotonic() - began


if __name__ == "__main__":
    print(time_scan())
