"""The matches that several sections play, with their bots and boards."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from arena.api.match import MatchPlan, plan_match, play
from arena.core.config import SettingOverride
from arena.core.registry import find_game
from arena.core.results import Result
from arena.core.runner import Step

USUAL_BOTS = ("random", "greedy", "smart", "smart")

_TRIVIAL_BOT = """\
from game_utils import Direction

class Trivial:
    player_name = "{name}"

    def reset(self, player_id, max_players, width, height): pass
    def round_begin(self, r): pass
    def set_mines(self, status): return []
    def move(self, status): return [Direction.up]

players = [Trivial()]
"""
_STARTS = [(2, 2), (9, 4), (3, 11), (8, 13), (5, 1), (10, 7), (1, 6), (7, 10)]


class Timing(NamedTuple):
    whole: float
    rounds: float  # from the end of set-up until the replay is saved and the bots are gone
    decisions: int  # in those rounds


def trivial_bots(folder: Path, count: int) -> list[Path]:
    """Robot Race bots that take no time to think, each in a folder of its own."""
    bots = [folder / f"team-{number:03}" / f"team-{number:03}.py" for number in range(count)]
    for bot in bots:
        bot.parent.mkdir(exist_ok=True)
        bot.write_text(_TRIVIAL_BOT.format(name=bot.stem), "utf-8")
    return bots


def yard(width: int = 12, height: int = 16, seats: int = 4) -> str:
    """A walled RoboRally board, rich in repairs, whose checkpoint is shut in: games last."""
    floor = cycle(["U", "Ce", "U", "Gl", "U", "En", "U", "Cs", "U", "Gr", "U", "Ew", "_"])
    placed = {place: f"SP{number}" for number, place in enumerate(_STARTS[:seats], 1)}
    placed[6, 8] = "CP1"

    def field(x: int, y: int) -> str:
        centre = placed.get((x, y)) or next(floor)
        edges = (y == 0, x == width - 1, y == height - 1, x == 0)
        return f"{centre}[{' '.join('W' if edge or centre == 'CP1' else '_' for edge in edges)}]"

    rows = "\n".join(" ".join(field(x, y) for x in range(width)) for y in range(height))
    return (
        "Name: Yard\nDescription: Endless.\nAuthor: Benchmarks\nMin. Players: 1\n"
        f"Max. Players: {seats}\nDifficulty: Easy\nLength: Long\nCourse:\n{rows}\n"
    )


def plan(
    game: str, bots: Sequence[str | Path], settings: Mapping[str, object], seed: int = 1
) -> MatchPlan:
    choices = [SettingOverride(key, value) for key, value in settings.items()]
    return plan_match(find_game(game), list(map(str, bots)), None, choices, seed, print)


def time_match(
    planned: MatchPlan, replay: Path, *, in_process: bool, clock: Callable[[], float] = perf_counter
) -> Timing:
    """Plays as `arena run` does."""
    set_up, decisions = 0.0, 0

    def watch(step: Step) -> None:
        nonlocal set_up, decisions
        if step.round:
            decisions += len(step.replies)
        else:
            set_up = clock()

    started = clock()
    result = play(planned, print, replay, in_process=in_process, watch=lambda *_: [watch])
    ended = clock()
    check_faultless(result)
    assert result.rounds == planned.settings.rounds, "the match ended early"
    return Timing(ended - started, ended - set_up, decisions)


def check_faultless(result: Result) -> None:
    """A bot that fails does less work, and would flatter the figure."""
    for player in result.players:
        assert not player.first_faults, f"{player.name} failed: {player.first_faults[0]}"
