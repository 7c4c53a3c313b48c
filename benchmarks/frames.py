"""How quickly the app answers, beside Mesa's stock page. Needs Chromium on PATH.

From the repository's root: python -m benchmarks.frames
"""

import shutil
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import psutil
from playwright.sync_api import sync_playwright

from tests.ui.driving import SOLARA_RUN, UG_MESA_APP, Visitor, button, play_past, round_of, serving
from tests.ui.wire import wire_visitor

SECONDS, PAUSES, CLASS_SIZE = 6, 9, 30

# A frame counts if the browser paints it and it differs from the last.
COUNT_FRAMES = """([selector, seconds]) => new Promise((done) => {
  const [start, look] = [performance.now(), () => document.querySelector(selector)?.outerHTML];
  let [frames, last] = [0, look()];
  const paint = () => {
    const [now, elapsed] = [look(), (performance.now() - start) / 1000];
    if (now && now !== last) [frames, last] = [frames + 1, now];
    elapsed < seconds ? requestAnimationFrame(paint) : done([frames, elapsed]);
  };
  paint();
})"""
TIME_PAUSE = """(button) => new Promise((done) => {
  const start = performance.now();
  const paint = () =>
    button.innerText === "Play" ? done(performance.now() - start) : requestAnimationFrame(paint);
  button.click();
  paint();
})"""


def play(page, server, start="Play", selector="[data-stat=Round]", seconds=SECONDS):
    """Frames a second, and the server's CPU milliseconds for each."""
    process = psutil.Process(server.pid)
    button(page, start).click()
    before = sum(process.cpu_times()[:2])
    frames, elapsed = page.evaluate(COUNT_FRAMES, [selector, seconds])
    return frames / elapsed, 1000 * (sum(process.cpu_times()[:2]) - before) / frames


def measure(page, server, name):
    rate, cost = play(page, server)
    button(page, "Pause").click()
    memory = psutil.Process(server.pid).memory_info().rss / 1e6
    tools = page.context.new_cdp_session(page)
    tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6
    print(
        f"{name}: {rate:.1f} frames/s, {cost:.1f} ms of server CPU a frame, "
        f"server {memory:.0f} MB, browser heap {heap:.0f} MB"
    )
    return rate


def skip_to(page, last):
    page.get_by_label("Speed").select_option("Fastest")
    while round_of(page) < last:
        button(page, "Play").click()
        play_past(page, 300 if round_of(page) < 300 else last)
        if round_of(page) != 300:
            button(page, "Pause").click()
        button(page, "Play").wait_for()
    page.get_by_label("Speed").select_option("Normal")


def time_pause(page, name):
    page.get_by_label("Speed").select_option("Fastest")
    waits = []
    for attempt in range(PAUSES):
        button(page, "Play").click()
        page.wait_for_timeout(300 + 17 * attempt)
        waits.append(button(page, "Pause").evaluate(TIME_PAUSE))
    print(f"Pause at the fastest speed, {name}: {summary(waits)}")


def time_class(server):
    """Everyone asks for the next frame as soon as the last has come."""
    all_connected = Barrier(CLASS_SIZE)

    def attend(seed):
        with wire_visitor(server.url, f"/?seed={seed}") as visitor:
            all_connected.wait()
            waits = []
            for round_ in map(str, range(1, 21)):
                start = time.perf_counter()
                visitor.fire("click", label="Step")
                visitor.wait_until(lambda due=round_: visitor.stats["Round"] == due)
                waits.append(1000 * (time.perf_counter() - start))
            return waits

    with ThreadPoolExecutor(CLASS_SIZE) as pool:
        waits = [wait for waits in pool.map(attend, range(CLASS_SIZE)) for wait in waits]
    print(f"A frame for each of {CLASS_SIZE} visitors at once: {summary(waits)}")


def summary(waits):
    return f"median {statistics.median(waits):.0f} ms, worst {max(waits):.0f} ms"


def main(browser, folder):
    with serving(UG_MESA_APP, folder) as server:
        page = Visitor(browser, server.url).page
        page.goto("/")
        ours = measure(page, server, "n = 150, from round 0")
        # Again, where the lines have all the points that they will ever have.
        skip_to(page, 500)
        measure(page, server, f"n = 150, from round {round_of(page):,}")
        skip_to(page, 5000)
        measure(page, server, f"n = 150, from round {round_of(page):,}")
        time_pause(page, "n = 150")
        page.goto("/?n=5000")
        measure(page, server, "n = 5,000, from round 0")
        time_pause(page, "n = 5,000")
        page.close()
        time_class(server)

    stock_page = str(Path(__file__).with_name("stock_page.py").resolve())
    with serving([*SOLARA_RUN, "--production", stock_page], folder) as server:
        page = Visitor(browser, server.url).page
        page.goto("/")
        page.locator("img.widget-image").nth(6).wait_for()
        stock, cost = play(page, server, "▶", "img.widget-image", seconds=3 * SECONDS)
    print(f"Stock SolaraViz, n = 150: {stock:.1f} frames/s, {cost:.0f} ms of server CPU a frame")
    print(f"Explore is {ours / stock:.0f} times as quick")


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        main(playwright.chromium.launch(executable_path=shutil.which("chromium")), Path(scratch))
