"""What the fuzz targets share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from arena.core.text import printable
from arena.viewer.gif import write_gif
from arena.viewer.scene_builder import ReplayScenes

TESTS = Path(__file__).parent.parent / "tests"


class Target(NamedTuple):
    feed: Callable[[bytes], bool]
    """Whether the input was accepted. Any exception is a finding."""
    seeds: Callable[[], list[bytes]]
    """Good inputs, from which the others are made."""


def is_harmless(line: str) -> bool:
    return printable(line) == line and "\n" not in line


def draw_gif(replay: Path) -> None:
    write_gif(
        ReplayScenes(replay), replay.with_suffix(".gif"), rounds=range(2), brief=True, pixels=200
    )


def as_sent(value: object, kind: Any) -> Any:
    """As it reaches a bot in another process, or comes out of a replay."""
    return msgspec.json.decode(msgspec.json.encode(value), type=kind)
