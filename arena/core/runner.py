"""The loop that plays every match: it asks the players and passes their answers to the rules."""

from collections.abc import Callable, Sequence
from typing import Any

import msgspec

from arena.core.game import State
from arena.core.player import Listener, Player, Reply
from arena.core.settings import Settings
from arena.core.tasks import Task, gather


class Step(msgspec.Struct, tag="step", omit_defaults=True):
    """One decision: the replies, the events that they caused, and the frame afterwards."""

    round: int
    replies: list[Reply]
    events: Any
    frame: Any
    time_up: bool = False  # the clock ended the match with this step


Watcher = Callable[[Step], None]


def play_match(
    state: State[Any, Any],
    players: Sequence[Player],
    settings: Settings,
    watchers: Sequence[Watcher],
    listeners: Sequence[Listener],
    at_once: int,
    is_time_up: Callable[[], bool],
) -> Task[None]:
    """Play `state` to its end with started players, of whom `at_once` may think at a time."""
    seconds = settings.start_timeout  # the first request is the one in which bots set up
    while True:
        if listeners:
            news = state.news()
            yield from gather({id(one): one.tell(news) for one in listeners}, len(listeners))
        if not (requests := state.requests()):
            return
        number = state.round
        tasks = {seat: players[seat].decide(seat, ask, seconds) for seat, ask in requests.items()}
        replies = yield from gather(tasks, at_once)
        for seat, player in enumerate(players):
            # A bot can also drop out in a step in which it was not asked.
            if player.is_out and player.has_faults_to_report:
                player.report(replies.setdefault(seat, Reply(seat)))
        seconds = settings.timeout
        answered, time_up = list(replies.values()), is_time_up()
        events = play_replies(state, answered, time_up)
        step = Step(number, answered, events, state.frame(), time_up)
        for watch in watchers:
            watch(step)


def play_replies(
    state: State[Any, Any], replies: Sequence[Reply], time_up: bool
) -> Sequence[object]:
    if time_up:
        state.call_time()
    for reply in replies:
        if reply.out:
            state.withdraw(reply.seat)
    return state.play({reply.seat: reply.answer for reply in replies})
