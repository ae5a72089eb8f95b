"""A replay is refused, or goes through `verify`, `view` and `debug`. No bot is run.

The reader takes a replay packed or not, so the seeds are of both kinds.
"""

import contextlib
import gzip
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from arena.api.debug import RecordedSeat
from arena.core.errors import InputError
from arena.core.replay.verification import verify_replay
from arena.viewer.page import write_page
from fuzz.target import TESTS, Target, draw_gif

_STEPS = 6  # of a shortened sample, so that the header and the ending get their share


def _page(replay: Path) -> None:
    write_page(replay, replay.with_suffix(".html"))


def _debug(replay: Path) -> None:
    RecordedSeat(replay, "1", lambda _: None).write_input(None, 2, replay.with_name("input"))


def _feed(commands: Sequence[Callable[[Path], object]], data: bytes) -> bool:
    is_accepted = False
    with tempfile.TemporaryDirectory(dir=".") as folder:
        replay = Path(folder, "match.arena")
        replay.write_bytes(data)
        for command in commands:
            with contextlib.suppress(InputError):
                command(replay)
                is_accepted = True
    return is_accepted


def _seeds() -> list[bytes]:
    seeds = []
    for sample in sorted((TESTS / "samples").glob("*.arena")):
        header, *steps, ending = gzip.decompress(sample.read_bytes()).splitlines(keepends=True)
        short = b"".join([header, *steps[:_STEPS], ending])
        seeds += [sample.read_bytes(), b"".join([header, *steps, ending]), short]
    return seeds


TARGETS = {
    "replay-verify": Target(partial(_feed, (verify_replay, _debug)), _seeds),
    "replay-view": Target(partial(_feed, (_page, draw_gif)), _seeds),
}
