"""The page of a long match: its size, how soon it opens, and how fast it jumps."""

import random
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

import arena
from arena.viewer.page import write_page
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference
from benchmarks.matches import USUAL_BOTS

_ROUNDS = 2000
_OPENINGS = 3
_JUMPS = 100
# Settles once the page has painted that round. Reading a pixel makes the canvas finish its work.
_WATCH = """
window.shown = (round) => new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error(`round ${round} is not shown`)), 20000);
  const watcher = new MutationObserver(() => {
    if (document.body?.getAttribute("aria-busy") !== "false") return;
    if (document.getElementById("round").textContent !== round.toLocaleString("en")) return;
    watcher.disconnect();
    document.getElementById("board").getContext("2d").getImageData(0, 0, 1, 1);
    resolve(performance.now());
  });
  watcher.observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
});
window.opened = shown(0);
"""
_JUMP = """async (round) => {
  await new Promise(requestAnimationFrame);
  const [field, done, began] = [document.getElementById("goto"), shown(round), performance.now()];
  field.value = round;
  field.dispatchEvent(new Event("change"));
  return (await done) - began;
}"""


class _Timing(NamedTuple):
    opening: float
    jumps: list[float]


def figures(bench: Bench) -> Iterator[Figure]:
    rounds = bench.sized(_ROUNDS, least=_JUMPS)
    short, writing = _page(bench.scratch, rounds)
    long, long_writing = _page(bench.scratch, 10 * rounds)
    size, long_size = short.stat().st_size, long.stat().st_size
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        timing, long_timing = _time(browser, short, rounds), _time(browser, long, 10 * rounds)
    jump, usual = median(timing.jumps), f"{rounds:,} rounds"
    yield Figure(f"{usual}: the page", size, "KB")
    yield Figure(f"{usual}: opening it", timing.opening, "ms")
    yield Figure(f"{usual}: the slowest of {_JUMPS} jumps", max(timing.jumps), "ms")
    for what, value, unit, reference in (
        ("the page", long_size, "KB", size),
        ("writing it", long_writing, "s", writing),
        ("opening it", long_timing.opening, "ms", timing.opening),
        ("the median jump", median(long_timing.jumps), "ms", jump),
    ):
        against = Reference(usual, reference)
        yield Figure(f"{10 * rounds:,} rounds: {what}", value, unit, against)


def _page(scratch: Path, rounds: int) -> tuple[Path, float]:
    """The page of such a match, and the seconds that it took to write."""
    replay, page = scratch / f"{rounds}.arena", scratch / f"{rounds}.html"
    result = arena.run(
        "robotrace", USUAL_BOTS, rounds=rounds, seed=1, replay=replay, in_process=True
    )
    assert result.rounds == rounds
    started = perf_counter()
    write_page(replay, page)
    return page, perf_counter() - started


def _time(browser: Browser, path: Path, rounds: int) -> _Timing:
    openings, jumps = [], []
    for number in range(_OPENINGS):
        with browser.new_page(viewport={"width": 1920, "height": 1080}) as page:
            page.add_init_script(_WATCH)
            page.goto(path.as_uri())
            openings.append(page.evaluate("opened"))
            if not number:
                targets = random.Random(1).sample(range(1, rounds + 1), _JUMPS)
                jumps = [page.evaluate(_JUMP, target) for target in targets]
    return _Timing(median(openings) / 1000, [jump / 1000 for jump in jumps])
