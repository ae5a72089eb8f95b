"""Plans a match from a user's input, and then seats the bots, plays it and records it."""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from arena.api.packed_bots import find_any_bots, input_files
from arena.api.seating import Seating
from arena.core.bots.kinds import BotSpec
from arena.core.config import SettingOverride, read_seed
from arena.core.errors import InputError, Warn
from arena.core.machine import max_parallel_bots
from arena.core.match import Match, draw_seed
from arena.core.registry import GameBox
from arena.core.replay.file_format import Header
from arena.core.replay.recorder import Recorder
from arena.core.results import Result
from arena.core.runner import Watcher
from arena.core.settings import Settings
from arena.core.tasks import run_blocking
from arena.transports.sandbox.limits import SandboxLimits


@dataclasses.dataclass(frozen=True)
class MatchPlan:
    """A match whose input has all been read and checked."""

    box: GameBox
    bots: list[BotSpec]
    settings: Settings
    map_text: str | None
    seed: int
    inputs: list[str]  # the files that it reads
    names: Sequence[str] = ()  # one for each bot; without them, the bots name themselves
    # This many bots may think at the same time.
    at_once: int = dataclasses.field(default_factory=max_parallel_bots)


def plan_match(
    box: GameBox,
    bots: Sequence[str],
    config: str | None,
    overrides: Sequence[SettingOverride],
    seed: int | None,
    warn: Warn,
) -> MatchPlan:
    settings = box.settings(config, overrides)
    map_text = box.read_map(settings.map, warn) if settings.map else None
    seed = draw_seed() if seed is None else read_seed(seed)
    found = find_any_bots(bots, box, warn)
    if map_text and not bots:
        found = found[: _seats_that_fit(box, settings, map_text, len(found))]
    inputs = [file for bot in found for file in input_files(bot)]
    inputs += filter(None, (config, settings.map))
    return MatchPlan(box, found, settings, map_text, seed, inputs)


def _seats_that_fit(box: GameBox, settings: Settings, map_text: str, wanted: int) -> int:
    """Returns `wanted` if no number fits the map. Starting the match will then say why."""
    for seats in range(wanted, 0, -1):
        with suppress(InputError):
            box.start(settings, map_text, seats, 0)
            return seats
    return wanted


def play(
    plan: MatchPlan,
    warn: Warn,
    replay: Path | None,
    *,
    in_process: bool = False,
    sandbox: SandboxLimits | None = None,
    watch: Callable[[Seating, Header], Sequence[Watcher]] = lambda *_: (),
) -> Result:
    box, settings, seed = plan.box, plan.settings, plan.seed
    with ExitStack() as stack:
        recorder = stack.enter_context(closing(Recorder(replay, plan.inputs))) if replay else None
        seating = stack.enter_context(
            closing(Seating(box, settings, seed, in_process, warn, sandbox))
        )
        if plan.names:
            seating.seat_as(plan.names, plan.bots, plan.at_once)
        else:
            seating.seat(plan.bots)
        seated_bots = seating.seated_bots
        map_text = plan.map_text or box.make_map(settings, len(seated_bots), seed)
        match = Match(box, settings, map_text, seed, seated_bots)
        # Bots that think one after another cannot take CPU time from each other.
        at_once = 1 if sandbox else plan.at_once
        return run_blocking(match.play(recorder, watch(seating, match.header), at_once=at_once))
