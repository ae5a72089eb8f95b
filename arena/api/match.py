"""From what a user asked for to a result: plan a match, seat the bots, run it, record it."""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from arena.api.seating import Seating
from arena.core.bots.kinds import Bot, PythonBot
from arena.core.bots.lookup import find_bots
from arena.core.config import Choice, read_seed
from arena.core.errors import InputError, Note
from arena.core.match import Match, draw_seed
from arena.core.registry import GameBox
from arena.core.replay.file_format import Header
from arena.core.replay.recorder import Recorder
from arena.core.results import Result
from arena.core.runner import Watcher
from arena.core.settings import Settings
from arena.core.tasks import fair_crowd, finish
from arena.transports.sandbox.limits import Sandbox


@dataclasses.dataclass(frozen=True)
class Plan:
    """A match whose input has all been read and checked."""

    box: GameBox
    bots: list[Bot]
    settings: Settings
    map_text: str | None
    seed: int
    inputs: list[str]  # the files that it reads
    names: Sequence[str] = ()  # one for each bot; without them, the bots name themselves
    at_once: int = dataclasses.field(default_factory=fair_crowd)  # bots that may think at a time


def plan_match(
    box: GameBox,
    bots: Sequence[str],
    config: str | None,
    choices: Sequence[Choice],
    seed: int | None,
    note: Note,
) -> Plan:
    settings = box.settings(config, choices)
    map_text = box.read_map(settings.map, note) if settings.map else None
    seed = draw_seed() if seed is None else read_seed(seed)
    found = find_bots(bots, box, note)
    if map_text and not bots:
        found = found[: _room(box, settings, map_text, len(found))]
    inputs = [str(bot.path) if isinstance(bot, PythonBot) else bot.source for bot in found]
    inputs += filter(None, (config, settings.map))
    return Plan(box, found, settings, map_text, seed, inputs)


def _room(box: GameBox, settings: Settings, map_text: str, wanted: int) -> int:
    """How many fit the map. If none do, all: starting the match will then say why."""
    for seats in range(wanted, 0, -1):
        with suppress(InputError):
            box.start(settings, map_text, seats, 0)
            return seats
    return wanted


def play(
    plan: Plan,
    note: Note,
    replay: Path | None,
    *,
    in_process: bool = False,
    sandbox: Sandbox | None = None,
    watch: Callable[[Seating, Header], Sequence[Watcher]] = lambda *_: (),
) -> Result:
    box, settings, seed = plan.box, plan.settings, plan.seed
    with ExitStack() as stack:
        recorder = stack.enter_context(closing(Recorder(replay, plan.inputs))) if replay else None
        seating = stack.enter_context(
            closing(Seating(box, settings, seed, in_process, note, sandbox))
        )
        if plan.names:
            seating.seat_as(plan.names, plan.bots, plan.at_once)
        else:
            seating.seat(plan.bots)
        entrants = seating.entrants
        map_text = plan.map_text or box.make_map(settings, len(entrants), seed)
        match = Match(box, settings, map_text, seed, entrants)
        return finish(match.play(recorder, watch(seating, match.header), at_once=plan.at_once))
