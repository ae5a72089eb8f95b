"""RoboRally as a `Game`."""

import copy
import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Self

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.files.text_reader import read_text
from arena.core.game import Game, Standing, State
from arena.core.text import counted
from arena.games.roborally.formats.scenario import MAX_PLAYERS, parse_scenario, scenario_text
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import Event, Frame
from arena.games.roborally.model.messages import Briefing, Picks, Prompt
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.ranking import standings
from arena.games.roborally.rules.turn import SET_UP, remove_leaver
from arena.games.roborally.rules.world import World

MAPS_DIR = Path(__file__).parents[1] / "maps"

# A tournament or a server starts many matches on the same few boards.
_scenario = functools.lru_cache(maxsize=32)(parse_scenario)


class RallyState(State[Briefing | Prompt, Picks]):
    def __init__(self, world: World, scenario: str) -> None:
        self.world = world
        self._scenario = scenario
        self._briefing_sent = False
        self._leavers: frozenset[int] = frozenset()
        self._news: Sequence[Event] = [world.statuses()]
        world.next_steps = list(SET_UP)

    @property
    def round(self) -> int:
        return self.world.turn

    def requests(self) -> dict[int, Briefing | Prompt]:
        world, robots = self.world, self.world.robots
        if not self._briefing_sent:
            facts = len(robots), self._scenario, world.settings.pushing
            return {robot.seat: Briefing(robot.seat, *facts) for robot in robots}
        if not (pending := world.pending):
            return {}
        views = tuple([robot.view() for robot in robots])
        programs: tuple[tuple[Card, ...], ...] = ()
        if pending.kind == "ANNOUNCE_POWER_DOWN":
            programs = tuple([robot.registers if robot.is_awake else () for robot in robots])
        requests: dict[int, Briefing | Prompt] = {}
        for seat, offer in pending.by_seat.items():
            if not offer.is_forced:
                locked = robots[seat].registers if pending.kind == "PROGRAMMING" else ()
                requests[seat] = Prompt(
                    pending.kind, world.turn, offer.picks, offer.options, views, locked, programs
                )
        return requests

    def play(self, answers: Mapping[int, Picks | None]) -> list[Event]:
        world = self.world
        self._news = world.events = events = list[Event]()
        self._briefing_sent = True
        for seat in sorted(self._leavers):
            remove_leaver(world, world.robots[seat])
        self._leavers = frozenset()
        if world.pending:
            world.decide(answers)
        while world.next_steps and not world.pending:
            world.next_steps.pop(0)(world)
        return events

    def withdraw(self, seat: int) -> None:
        self._leavers |= {seat}

    def news(self) -> Sequence[Event]:
        return self._news

    def clone(self) -> Self:
        duplicate = copy.copy(self)
        duplicate.world = self.world.clone()
        return duplicate

    def frame(self) -> Frame:
        robots = self.world.robots
        return Frame(
            [robot.view() for robot in robots],
            [[card.priority for card in robot.hand] for robot in robots],
            [[card.priority for card in robot.registers] for robot in robots],
        )

    def standings(self) -> list[Standing]:
        return standings(self.world)


class RoboRally(Game[RallySettings]):
    name = "roborally"
    summary = "Robots run five-card programs across a factory floor, from flag to flag."
    score_name = "checkpoints"
    seats = range(1, MAX_PLAYERS + 1)
    answer_type = Picks
    settings_type = RallySettings
    rules_version = 1

    def tidy_map(self, text: str, warn: Callable[[str], None]) -> str:
        return scenario_text(parse_scenario(text))

    def make_map(self, settings: RallySettings, seats: int, dice: Dice) -> str:
        """Pick the smallest bundled scenario with enough seats. Prefer one meant for this few."""
        scenarios = [_scenario(read_text(path)) for path in sorted(MAPS_DIR.glob("*.txt"))]
        large_enough = [scenario for scenario in scenarios if scenario.max_players >= seats]
        best = min(large_enough, key=lambda s: (s.min_players > seats, len(s.board.fields)))
        return scenario_text(best)

    def start(self, settings: RallySettings, map_text: str, seats: int, dice: Dice) -> RallyState:
        scenario = _scenario(map_text)
        if seats > scenario.max_players:
            problem = f"this scenario is for at most {counted(scenario.max_players, 'player')}"
            raise InputError(f"{problem}, not {seats}. Choose another with --map.", settings.map)
        return RallyState(World(settings, scenario.board, seats, dice), map_text)
