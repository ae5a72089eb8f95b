"""Compresses steps into chunks, which static/viewer_data.js unpacks when it shows them."""

import base64
import gzip
import zlib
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

# This much JSON compresses well, and a browser can unpack it between two screen updates.
CHUNK_BYTES = 256 * limits.KB


class Chunk(msgspec.Struct, frozen=True):
    """Several consecutive steps. Each string is JSON that is gzipped and encoded as base64."""

    index: str  # what the timeline needs to know about each step
    steps: str = msgspec.field(name="acts")  # Published sites use this key.
    grounds: list[str]  # only the new ones; their numbers count through the whole match


class ViewerData:
    """A page is given `head()`, every chunk in order, and `ending()` once the match has ended."""

    def __init__(self, builder: SceneBuilder, *, logs: bool = True) -> None:
        """Without `logs`, what the bots printed and their tracebacks are left out."""
        self._builder = builder
        self._logs = logs
        self._ground: Sequence[Shape] | None = None
        self._ground_number = -1
        self._new_grounds: list[str] = []
        self._scores: dict[int, object] = {}
        self._index: list[object] = []
        self._steps: list[bytes] = []
        self._bytes = 0

    def head(self) -> dict[str, Any]:
        builder = self._builder
        return {
            "game": one_line(builder.header.game, limits.NAME_CHARS),
            "names": builder.names,
            "scoreName": builder.score_name,
            "size": builder.artist.size,
            "pace": builder.artist.pace,
            "palettes": {theme: palette(theme, len(builder.names)) for theme in get_args(Theme)},
        }

    def add(self, step: StepScenes) -> Chunk | None:
        """Adds a step, and returns the current chunk if it is now full."""
        scenes = [
            (one.caption, self._number_ground(one.ground), one.shapes, one.panels, one.text)
            for one in step.scenes
        ]
        replies = [self._clean(reply) for reply in step.replies]
        self._steps.append(msgspec.json.encode((scenes, replies)))
        self._bytes += len(self._steps[-1])
        self._index.append((step.round, len(scenes), list(self._score_changes(step)), _marks(step)))
        return self.flush() if self._bytes >= CHUNK_BYTES else None

    def flush(self) -> Chunk | None:
        """Returns the steps that are not yet in a chunk as a new chunk, if there are any."""
        if not self._steps:
            return None
        index, steps = msgspec.json.encode(self._index), b"[%b]" % b",".join(self._steps)
        chunk = Chunk(_compress(index), _compress(steps), self._new_grounds)
        self._index, self._steps, self._new_grounds, self._bytes = [], [], [], 0
        return chunk

    def ending(self, ending: Ending) -> dict[str, Any]:
        players = [
            {"rank": player.rank, "score": player.score, "faults": sum(player.faults.values())}
            for player in ending.players
        ]
        # The seed is text, because it can have more digits than a JavaScript number holds.
        return {"seed": str(self._builder.header.seed), "players": players}

    def _number_ground(self, ground: Sequence[Shape]) -> int:
        if ground is not self._ground and ground != self._ground:
            self._ground_number += 1
            self._new_grounds.append(_compress(msgspec.json.encode(ground)))
        self._ground = ground
        return self._ground_number

    def _score_changes(self, step: StepScenes) -> Iterator[tuple[object, ...]]:
        """Yields (scene number, seat, new score, seats that may see the score)."""
        for number, scene in enumerate(step.scenes):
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


def fault_texts(chunk: Chunk) -> list[str]:
    """The faults that a chunk marks on the timeline. Damaged data raises `ValueError`."""
    try:
        index = msgspec.json.decode(gzip.decompress(base64.b64decode(chunk.index)))
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError("the chunk cannot be unpacked") from error
    return [text for *_, marks in index for _, _, text, is_fault in marks if is_fault]


def _marks(step: StepScenes) -> list[tuple[int, int | None, str, bool]]:
    """Returns (scene number, seat, text, whether it is a fault) for each mark on the timeline."""
    marks: list[tuple[int, int | None, str, bool]] = [
        (0, reply.seat, f"{fault.kind}: {one_line(fault.cause, limits.CAUSE_CHARS)}", True)
        for reply in step.replies
        for fault in reply.faults
    ]
    for number, scene in enumerate(step.scenes):
        marks += [(number, mark.seat, mark.text, False) for mark in scene.marks]
    return marks


def _compress(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
