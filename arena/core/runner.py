"""The one match loop."""

from collections.abc import Callable, Sequence
from typing import Any

import msgspec

from arena.core.game import State
from arena.core.player import Player, Reply
from arena.core.settings import Settings
from arena.core.waiting import fair_crowd, gather


class Step(msgspec.Struct, tag="step"):
    """One decision: the replies, what came of them, and how things stood afterwards."""

    round: int
    replies: list[Reply]
    events: Any
    frame: Any


Watcher = Callable[[Step], None]


def play_match(
    state: State[Any, Any],
    players: Sequence[Player],
    settings: Settings,
    watchers: Sequence[Watcher],
) -> None:
    """Play `state` to its end with started players, showing each step to the watchers."""
    at_once = fair_crowd()
    while requests := state.requests():
        number = state.round
        seconds = settings.timeout if number else settings.start_timeout
        talks = {seat: players[seat].decide(seat, ask, seconds) for seat, ask in requests.items()}
        replies = gather(talks, at_once)
        events = state.play({seat: reply.answer for seat, reply in replies.items()})
        step = Step(number, list(replies.values()), events, state.frame())
        for watch in watchers:
            watch(step)
