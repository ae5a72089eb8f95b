"""A match with its seats filled. `arena run` and the servers all play it the same way."""

import dataclasses
import secrets
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import NamedTuple

from arena.core.player import Listener, Player
from arena.core.registry import GameBox
from arena.core.replay.file_format import FORMAT, VERSION, Ending, Header, SeatHeader
from arena.core.replay.recorder import Recorder
from arena.core.results import Result, ResultBuilder, distinct
from arena.core.runner import Watcher, play_match
from arena.core.settings import Settings
from arena.core.tasks import Task


class SeatedBot(NamedTuple):
    source: str
    seed: int  # of the bot's own random numbers
    player: Player
    cpu_seconds: Callable[[], float] = float  # of its processes so far; 0 if that is not known


def draw_seed() -> int:
    return secrets.randbelow(10**12)  # short enough to type, and too large for a bot to guess


class Match:
    def __init__(
        self,
        box: GameBox,
        settings: Settings,
        map_text: str,
        seed: int,
        seated_bots: Sequence[SeatedBot],
    ) -> None:
        """Raises `InputError` if the seats do not fit the game or the map."""
        self.state = box.start(settings, map_text, len(seated_bots), seed)
        self._settings = settings
        self._seated_bots = seated_bots
        self.ends_at: float | None = None
        """The `perf_counter` time at which a match with a time limit ends. A server may move it."""
        seats = [SeatHeader(one.source, one.seed, one.player.name) for one in seated_bots]
        values, frame = dataclasses.asdict(settings), self.state.frame()
        self.header = Header(FORMAT, VERSION, box.game.name, seed, values, map_text, seats, frame)

    def play(
        self,
        recorder: Recorder | None,
        watchers: Sequence[Watcher] = (),
        spectators: Sequence[Listener] = (),
        at_once: int | None = None,
    ) -> Task[Result]:
        """Asks all bots at the same time, unless `at_once` sets a smaller number."""
        state, header = self.state, self.header
        players = [seated_bot.player for seated_bot in self._seated_bots]
        builder = ResultBuilder([seated_bot.source for seated_bot in self._seated_bots])
        watchers = [builder, *watchers]
        if recorder:
            recorder.begin(header)
            watchers.append(recorder)
        listeners = [*(player for player in players if isinstance(player, Listener)), *spectators]
        for listener in listeners:
            listener.introduce(distinct([player.name for player in players]))

        at_once = at_once or len(players)
        yield from play_match(
            state, players, self._settings, watchers, listeners, at_once, self._is_time_up
        )

        results = builder.players([player.name for player in players], state.standings())
        for result, bot in zip(results, self._seated_bots, strict=True):
            result.total_cpu_seconds = round(
                bot.cpu_seconds() or bot.player.transport.cpu_seconds, 6
            )
        if recorder:
            recorder.save(Ending(state.round, results))
        replay = recorder.name if recorder else None
        return Result(header.game, header.seed, state.round, replay, results)

    def _is_time_up(self) -> bool:
        """The first call comes just after set-up, and starts the clock."""
        if self.ends_at is not None:
            return perf_counter() >= self.ends_at
        if limit := self._settings.time_limit:
            self.ends_at = perf_counter() + limit
        return False
