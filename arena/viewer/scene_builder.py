"""Turns the steps of a match into scenes for the page, the GIF and the terminal."""

import contextlib
import pkgutil
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from arena.core import limits
from arena.core.drawing.artist import Artist, Scene
from arena.core.errors import Fault, InputError
from arena.core.player import Reply
from arena.core.registry import find_game, game_names
from arena.core.replay.file_format import Ending, Header, read_replay
from arena.core.runner import Step
from arena.core.text import one_line
from arena.viewer.text_artist import TextArtist

_HIDDEN = "(not public)"
_DAMAGE_ERRORS = InputError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError


class StepScenes(NamedTuple):
    """The scenes of one step. The first shows the state in which the bots had to decide."""

    round: int
    scenes: Sequence[Scene]
    replies: list[Reply]  # each with its answer in words, or None


class SceneBuilder:
    """Takes steps from a running match as well as from a file."""

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        box = find_game(header.game) if header.game in game_names() else None
        artist = pkgutil.resolve_name(box.artist) if box and box.artist else TextArtist
        self.score_name = box.game.score_name if box else "score"
        self.header = replace(header, frame=msgspec.convert(header.frame, artist.frame_type))
        self.names = [one_line(name, 2 * limits.NAME_CHARS) for name in names]
        self.artist: Artist = artist(self.header, self.names)

    def add(self, step: Step) -> StepScenes:
        artist = self.artist
        events = msgspec.convert(step.events, list[artist.event_type])  # type: ignore[name-defined]
        step = replace(step, events=events, frame=msgspec.convert(step.frame, artist.frame_type))
        replies = [
            replace(reply, answer=None if reply.answer is None else artist.describe(step, reply))
            for reply in step.replies
        ]
        scenes = [artist.still(), *artist.action(step)]
        artist.frame = step.frame
        return StepScenes(step.round, scenes, replies)

    def still(self, round_number: int) -> StepScenes:
        """Returns the current state as a step in which nothing happens."""
        return StepScenes(round_number, [self.artist.still()], [])


class ReplayScenes:
    """The scenes of a replay. The whole file is read first, so an incomplete one is refused."""

    def __init__(self, path: Path, aliases: Sequence[str] | None = None) -> None:
        """`aliases` replace the names, by seat. They also hide all text that a bot has chosen."""
        self._path = path
        self._hides_words = aliases is not None
        header, records = read_replay(path)
        ending = deque(records, 1)[0]
        assert isinstance(ending, Ending)
        self.ending = ending
        with self.refuse_if_damaged():
            if len(header.seats) > limits.DRAWN_SEATS:
                raise ValueError(f"it has more than {limits.DRAWN_SEATS:,} seats")
            names = [player.name for player, _ in zip(ending.players, header.seats, strict=True)]
            self.builder = SceneBuilder(header, aliases or names)

    def steps(self) -> Iterator[StepScenes]:
        """Call this only once. The last step has no replies and shows how the match ended."""
        for record in read_replay(self._path)[1]:
            with self.refuse_if_damaged():
                if isinstance(record, Step):
                    step = self.builder.add(record)
                else:
                    step = self.builder.still(record.rounds)
            if self._hides_words:
                step = step._replace(replies=list(map(_without_words, step.replies)))
            yield step

    @contextlib.contextmanager
    def refuse_if_damaged(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE_ERRORS as error:
            cause = one_line(str(error), limits.CAUSE_CHARS)
            raise InputError(f"the replay cannot be drawn ({cause}).", self._path) from error


def _without_words(reply: Reply) -> Reply:
    """A fault's cause can name a file, and a game may quote any answer that it refuses."""
    faults = tuple(Fault(fault.kind, _HIDDEN) for fault in reply.faults)
    return replace(reply, answer=reply.answer and _HIDDEN, faults=faults)
