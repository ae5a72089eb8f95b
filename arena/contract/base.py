"""What the contract tests need to know about a game, and how they play it at random."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from typing import Any, ClassVar

import pytest
from msgspec.json import encode

from arena.core.config import SettingOverride, script_overrides
from arena.core.game import State
from arena.core.registry import GameBox, find_game
from arena.core.settings import Settings

SEED = 731_905_246_118
_MAX_DECISIONS = 10_000

AnyState = State[Any, Any]


class ContractBase:
    game: ClassVar[str]  # the name under which the game is installed
    seats: ClassVar[int]
    settings: ClassVar[Mapping[str, object]] = {}  # They should make a match short.
    has_chance: ClassVar[bool] = True
    has_secrets: ClassVar[bool] = True
    draws_secrets: ClassVar[bool] = True  # The artist draws secrets in the view of all seats.

    def random_answer(self, request: Any, chance: Random) -> Any:
        """Returns a random answer of the game's type. The rules need not allow it."""
        raise NotImplementedError("define random_answer(self, request, chance)")

    def change_hidden(self, state: Any, seat: int, chance: Random) -> None:
        """Changes everything in the state that the seat may not see."""
        raise NotImplementedError("define change_hidden, or set has_secrets = False")

    @property
    def box(self) -> GameBox:
        return find_game(self.game)

    def prepare(
        self, seed: int, seats: int, overrides: Sequence[SettingOverride] = ()
    ) -> tuple[Settings, str]:
        """Returns the settings and the text of the map."""
        settings = self.box.settings(None, [*script_overrides(self.settings), *overrides])
        if settings.map:
            return settings, self.box.read_map(settings.map, pytest.fail)
        return settings, self.box.make_map(settings, seats, seed)

    def start(
        self, seed: int = SEED, seats: int = 0, choices: Sequence[SettingOverride] = ()
    ) -> AnyState:
        seats = seats or self.seats
        return self.box.start(*self.prepare(seed, seats, choices), seats, seed)

    def random_play(
        self, state: AnyState, answer: Callable[[Any, Random], Any] | None = None
    ) -> Iterator[tuple[bytes, bytes, bytes]]:
        """Plays the match, and yields the requests, events and new state of each step."""
        chance, answer = Random(1), answer or self.random_answer
        for _ in range(_MAX_DECISIONS):
            if not (requests := state.requests()):
                return
            asked = encode(requests)
            answers = {seat: answer(request, chance) for seat, request in requests.items()}
            events = state.play(answers)
            yield asked, encode(events), snapshot(state)
        pytest.fail("the match does not end")


def snapshot(state: AnyState) -> bytes:
    return encode([state.round, state.requests(), state.frame(), state.standings()])
