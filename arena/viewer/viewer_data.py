"""Packs acts into reels, which static/film.js opens only when they are watched."""

import base64
import gzip
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import msgspec
from msgspec.structs import replace

from arena.core import limits
from arena.core.drawing.shapes import Shape
from arena.core.errors import Fault
from arena.core.player import Reply
from arena.core.replay.file_format import Ending
from arena.core.text import one_line, printable
from arena.viewer.palette import Theme, palette
from arena.viewer.scene_builder import SceneBuilder, StepScenes

# Of JSON: enough to compress well, and little enough to open between two frames of the screen.
REEL_BYTES = 256 * limits.KB


class Chunk(msgspec.Struct, frozen=True):
    """Some acts in a row. Each string is JSON, gzipped, in base64."""

    index: str  # what the timeline needs of each act
    acts: str
    grounds: list[str]  # those that are new; they are numbered through the whole film


class ViewerData:
    """A page is given `head()`, every reel in order, and `finale()` once the match has ended."""

    def __init__(self, show: SceneBuilder, *, logs: bool = True) -> None:
        """Without `logs`, what the bots printed and their tracebacks are left out."""
        self._show = show
        self._logs = logs
        self._ground: Sequence[Shape] | None = None
        self._ground_number = -1
        self._new_grounds: list[str] = []
        self._scores: dict[int, object] = {}
        self._index: list[object] = []
        self._acts: list[bytes] = []
        self._bytes = 0

    def head(self) -> dict[str, Any]:
        show = self._show
        return {
            "game": one_line(show.header.game, limits.NAME_CHARS),
            "names": show.names,
            "scoreName": show.score_name,
            "size": show.artist.size,
            "pace": show.artist.pace,
            "palettes": {theme: palette(theme, len(show.names)) for theme in get_args(Theme)},
        }

    def add(self, act: StepScenes) -> Chunk | None:
        """The reel that this act has filled, if it has."""
        scenes = [
            (scene.caption, self._number(scene.ground), scene.shapes, scene.panels, scene.text)
            for scene in act.scenes
        ]
        self._acts.append(msgspec.json.encode((scenes, [self._clean(r) for r in act.replies])))
        self._bytes += len(self._acts[-1])
        self._index.append((act.round, len(scenes), list(self._score_changes(act)), _marks(act)))
        return self.cut() if self._bytes >= REEL_BYTES else None

    def cut(self) -> Chunk | None:
        """A reel of the acts that are on none yet, if there are any."""
        if not self._acts:
            return None
        index, acts = msgspec.json.encode(self._index), b"[%b]" % b",".join(self._acts)
        reel = Chunk(_pack(index), _pack(acts), self._new_grounds)
        self._index, self._acts, self._new_grounds, self._bytes = [], [], [], 0
        return reel

    def finale(self, ending: Ending) -> dict[str, Any]:
        players = [
            {"rank": player.rank, "score": player.score, "faults": sum(player.faults.values())}
            for player in ending.players
        ]
        # As text, because a seed has more digits than a number in JavaScript.
        return {"seed": str(self._show.header.seed), "players": players}

    def _number(self, ground: Sequence[Shape]) -> int:
        if ground is not self._ground and ground != self._ground:
            self._ground_number += 1
            self._new_grounds.append(_pack(msgspec.json.encode(ground)))
        self._ground = ground
        return self._ground_number

    def _score_changes(self, act: StepScenes) -> Iterator[tuple[object, ...]]:
        """Each is a scene of the act, a seat, its new score, and the seats that know it."""
        for number, scene in enumerate(act.scenes):
            for seat, panel in enumerate(scene.panels):
                if self._scores.get(seat) != (score := (panel.score, panel.seats)):
                    self._scores[seat] = score
                    yield number, seat, *score

    def _clean(self, reply: Reply) -> Reply:
        """A replay may come from anyone, so its text is cleaned once more."""
        if not (reply.output or reply.faults):
            return reply
        faults = tuple(
            Fault(fault.kind, printable(fault.cause), printable(fault.detail) if self._logs else "")
            for fault in reply.faults
        )
        return replace(reply, faults=faults, output=printable(reply.output) if self._logs else "")


def _marks(act: StepScenes) -> list[tuple[int, int | None, str, bool]]:
    """Each is a scene of the act, a seat, a text, and whether it is a fault."""
    marks: list[tuple[int, int | None, str, bool]] = [
        (0, reply.seat, f"{fault.kind}: {one_line(fault.cause, limits.CAUSE_CHARS)}", True)
        for reply in act.replies
        for fault in reply.faults
    ]
    for number, scene in enumerate(act.scenes):
        marks += [(number, mark.seat, mark.text, False) for mark in scene.marks]
    return marks


def _pack(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
