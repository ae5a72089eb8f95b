"""Turns a match into a stream of acts, which the page, the GIF and the terminal all start from."""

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
from arena.core.errors import InputError
from arena.core.player import Reply
from arena.core.registry import find_game, game_names
from arena.core.replay.file_format import Ending, Header, read_replay
from arena.core.runner import Step
from arena.core.text import one_line
from arena.viewer.text_artist import TextArtist

_DAMAGE = InputError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError


class StepScenes(NamedTuple):
    """One decision. Its first scene is what the bots were asked about."""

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

    def act(self, step: Step) -> StepScenes:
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


class ReplayScenes:
    """The show of a replay, which is read to its end first: nothing is made of half a file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        header, records = read_replay(path)
        ending = deque(records, 1)[0]
        assert isinstance(ending, Ending)
        self.ending = ending
        with self.damage():
            if len(header.seats) > limits.DRAWN_SEATS:
                raise ValueError(f"it has more than {limits.DRAWN_SEATS:,} seats")
            names = [player.name for player, _ in zip(ending.players, header.seats, strict=True)]
            self.show = SceneBuilder(header, names)

    def acts(self) -> Iterator[StepScenes]:
        """Once only. The last act has no replies: it is how the match ended."""
        for record in read_replay(self._path)[1]:
            with self.damage():
                if isinstance(record, Step):
                    act = self.show.act(record)
                else:
                    act = StepScenes(record.rounds, [self.show.artist.still()], [])
            yield act

    @contextlib.contextmanager
    def damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            cause = one_line(str(error), limits.CAUSE_CHARS)
            raise InputError(f"the replay cannot be drawn ({cause}).", self._path) from error
