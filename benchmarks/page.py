"""The cost of a report, the weight and smoothness of the web page, and the size of the wheel."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.harness import Figure, in_turns, ratio, seconds
from benchmarks.networks import continent, new_folder
from benchmarks.server import serving

PLACE = "--lat", "-37.03", "--lon", "145.15"
BYTES_LOADED = """() => [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
    .reduce((total, entry) => total + entry.transferSize, 0)"""
TIME_FRAMES = """() => {
    window.frameTimes = [];
    const tick = (now) => (frameTimes.push(now), requestAnimationFrame(tick));
    requestAnimationFrame(tick);
}"""


def run() -> Iterator[Figure]:
    store, folder = continent(), new_folder()

    def command(*words: object) -> float:
        line = [sys.executable, "-m", "rarerain", *map(str, words), *PLACE, "--store", store]
        return seconds(lambda: subprocess.run(line, check=True, capture_output=True))

    timers = (lambda: command("report", "-o", folder / "report.html")), (lambda: command("estimate"))
    in_turns(*timers, rounds=1)  # It compiles what is needed.
    yield ratio("A report, against an estimate at the same place", *in_turns(*timers), "times as long", at_most=3)
    yield from _page(store)
    build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder]
    subprocess.run([*build, Path(__file__).parents[1]], check=True, capture_output=True)
    yield Figure("The wheel", [next(folder.glob("*.whl")).stat().st_size / 1e6], "MB", at_most=10)


def _page(store: Path) -> Iterator[Figure]:
    with serving(store) as (address, _), sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_viewport_size({"width": 1400, "height": 900})
        page.goto(address)
        page.wait_for_selector("#ramp span", timeout=300_000)
        page.wait_for_load_state("networkidle")
        yield Figure("The page's first load, with every gauge", [page.evaluate(BYTES_LOADED) / 1e6], "MB", at_most=2)

        page.evaluate(TIME_FRAMES)
        page.wait_for_timeout(1000)
        idle = np.median(np.diff(page.evaluate("frameTimes.splice(0)")))
        for turn in range(6):
            page.mouse.move(400, 520)
            page.mouse.down()
            page.mouse.move(400 + 90 * (-1) ** turn, 560 - 80 * (turn % 2), steps=30)
            page.mouse.up()
            page.mouse.wheel(0, -100 if turn < 3 else 100)
            page.wait_for_timeout(400)
        frames = np.diff(page.evaluate("frameTimes"))
        yield Figure(
            "The 95th percentile of frames while the map is dragged and zoomed, against an idle frame",
            [np.percentile(frames, 95) / idle],
            "times as long",
            at_most=3,
            detail=f"{len(frames)} frames, the longest of {frames.max():.0f} ms",
        )
