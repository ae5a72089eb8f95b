"""Robot Race as a `Game`: set-up, the order of a round, and the winner."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.game import Game, Standing, State, ranks
from arena.core.text import counted
from arena.games.robotrace.formats.map_file import parse_rows
from arena.games.robotrace.model.events import Event, Frame
from arena.games.robotrace.model.messages import Briefing, Observation, Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import EMPTY, random_rows
from arena.games.robotrace.rules.mines import lay_mines
from arena.games.robotrace.rules.moves import move_robots
from arena.games.robotrace.rules.round_start import age_pots, expire_mines, pay_and_heal
from arena.games.robotrace.rules.sight import make_briefing, note_state_after_moves, observe
from arena.games.robotrace.rules.world import Robot, World

OpeningStage = Callable[[World], None]
ActingStage = Callable[[World, Mapping[int, Any]], None]  # the mapping holds each seat's orders


class Race(State[Briefing | Observation, Orders]):
    """A match. In each round the `opening` stages run, the bots answer, and then `acting` runs."""

    opening: ClassVar[tuple[OpeningStage, ...]] = (expire_mines, age_pots, pay_and_heal)
    acting: ClassVar[tuple[ActingStage, ...]] = (lay_mines, move_robots, note_state_after_moves)

    def __init__(self, world: World) -> None:
        self.world = world
        self._over = False

    @property
    def round(self) -> int:
        return self.world.round

    def requests(self) -> dict[int, Briefing | Observation]:
        world = self.world
        if self._over:
            return {}
        if world.round:
            return {**observe(world, world.robots)}
        return {robot.id: make_briefing(world, robot) for robot in world.robots}

    def play(self, answers: Mapping[int, Orders | None]) -> list[Event]:
        world = self.world
        world.events = []
        if world.round:
            for act in self.acting:
                act(world, answers)
        self._over = world.round >= world.settings.rounds
        if not self._over:
            self.open_round()
        return world.events

    def open_round(self) -> None:
        self.world.round += 1
        for stage in self.opening:
            stage(self.world)

    def clone(self) -> Self:
        duplicate = type(self)(self.world.clone())
        duplicate._over = self._over
        return duplicate

    def frame(self) -> Frame:
        world = self.world
        return Frame(
            [(*robot.field, robot.health, robot.gold) for robot in world.robots],
            [(x, y, amount) for (x, y), amount in world.pots.items()],
            world.pot_timer,
            [(x, y, expiry) for (x, y), expiry in world.mines.items()],
        )

    def standings(self) -> list[Standing]:
        robots = self.world.robots
        return [
            Standing(rank, robot.gold, {"pots": robot.pots, "crashes": robot.crashes})
            for rank, robot in zip(ranks([robot.gold for robot in robots]), robots, strict=True)
        ]


class RobotRace(Game[RaceSettings]):
    name = "robotrace"
    summary = "Robots sprint for pots of gold through a maze that they only partly see."
    score_name = "gold"
    seats = range(1, 101)
    answer_type: ClassVar[type[Orders]] = Orders
    settings_type = RaceSettings
    rules_version = 1
    state_type: ClassVar[type[Race]] = Race

    def tidy_map(self, text: str, warn: Callable[[str], None]) -> str:
        return "\n".join(parse_rows(text, warn))

    def make_map(self, settings: RaceSettings, seats: int, dice: Dice) -> str:
        size = settings.width, settings.height
        return "\n".join(random_rows(*size, settings.density, lambda: dice.below(10**6) / 10**6))

    def start(self, settings: RaceSettings, map_text: str, seats: int, dice: Dice) -> Race:
        pots, empty_fields = settings.max_num_gold_pots, map_text.count(EMPTY)
        if empty_fields < pots + seats:
            raise InputError(
                f"the map has {counted(empty_fields, 'empty field')}, too few for "
                f"{counted(seats, 'robot')} and {counted(pots, 'pot')}. Use a larger map.",
                settings.map,
            )
        world = World(settings, map_text.split("\n"), dice)
        for _ in range(pots):
            world.pots[_free_field(world)] = settings.initial_gold_pot_amount
        for seat in range(seats):
            health, gold = settings.max_health, settings.initial_gold_per_player
            world.robots.append(Robot(seat, _free_field(world), health, gold))
        return self.state_type(world)


def _free_field(world: World) -> tuple[int, int]:
    field = world.draw_free_field()
    assert field
    return field
