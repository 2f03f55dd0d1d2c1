"""How soon the explorer page is usable, how soon it shows a case, and its size. Needs chromium on PATH.

Usage: python benchmarks/page.py DIR/report [OPENINGS [CASES_PER_OPENING]]
"""

import shutil
import statistics
import sys
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

# The time a reader takes over a table before the next click.
READING_MS = 1000
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def open_page(page: Page, address: str) -> list[float]:
    """Until the first screen is painted, and until the plotting library has loaded behind it."""
    start, seconds = time.perf_counter(), []
    page.goto(address, wait_until="commit")
    for condition in ("document.body?.dataset.ready", "Boolean(window.Plotly)"):
        page.wait_for_function(condition)
        page.evaluate(PAINTED)
        seconds.append(time.perf_counter() - start)
    return seconds


def show_case(page: Page, place: float) -> float:
    """From the click on the worst case of a bin until its plots are painted."""
    bins = page.locator(".bins button")
    bins.nth(int(place * bins.count())).click()
    page.wait_for_timeout(READING_MS)
    start = time.perf_counter()
    page.evaluate("document.querySelector('#cases a').click()")
    page.wait_for_function("document.getElementById('case').dataset.shown")
    page.evaluate(PAINTED)
    return time.perf_counter() - start


def main(folder: Path, times: int = 5, each: int = 6) -> None:
    openings, cases = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for opening in range(times):
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            openings.append(open_page(page, (folder / "index.html").resolve().as_uri()))
            places = [(case + opening / times) / each for case in range(each)]
            cases += [show_case(page, place) for place in places]
            page.close()
    first_screen, loaded = zip(*openings, strict=True)
    for name, seconds, aim in (("first screen", first_screen, 2), ("all loaded", loaded, 2), ("a case", cases, 0.5)):
        worst = max(seconds)
        print(f"{name}: median {statistics.median(seconds):.2f} s, worst {worst:.2f} s, {worst / aim:.0%} of {aim} s")
    print(f"folder: {sum(path.stat().st_size for path in folder.rglob('*.*')) / 1e6:.0f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
