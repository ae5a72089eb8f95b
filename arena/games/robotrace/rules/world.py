"""The board and everything on it, with the small rules that several stages share."""

import copy
from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import Self

import msgspec

from arena.core.dice import Dice
from arena.games.robotrace.model.events import Event, PotsPlaced
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import WALL, Field, distance

_RANDOM_TRIES = 50
_get_field = attrgetter("field")


class Robot(msgspec.Struct):
    id: int
    field: Field
    health: int
    gold: int
    actions: int = 0  # how many actions the robot has paid for in this round
    pots: int = 0
    crashes: int = 0
    after_moves: tuple[int, int] | None = None  # health and gold at the end of the last round


class World:
    def __init__(self, settings: RaceSettings, rows: Sequence[str], dice: Dice) -> None:
        self.settings = settings
        self.rows = tuple(rows)
        self.width, self.height = len(rows[0]), len(rows)
        self.dice = dice
        self.round = 0
        self.robots: list[Robot] = []
        self.mines: dict[Field, int] = {}  # the round in which each mine is removed
        self.pots: dict[Field, int] = {}  # the gold in each pot, oldest pot first
        self.pots_due = 0  # how many pots still wait for a free field
        self.pot_timer = settings.gold_pot_time_out
        self.events: list[Event] = []

    def clone(self) -> Self:
        duplicate = copy.copy(self)
        duplicate.dice = self.dice.clone()
        duplicate.robots = list(map(msgspec.structs.replace, self.robots))
        duplicate.mines, duplicate.pots, duplicate.events = self.mines.copy(), self.pots.copy(), []
        return duplicate

    def on_board(self, field: Field) -> bool:
        return 0 <= field[0] < self.width and 0 <= field[1] < self.height

    def is_open(self, field: Field) -> bool:
        """Whether the field is on the board and is not a wall."""
        x, y = field
        return 0 <= x < self.width and 0 <= y < self.height and self.rows[y][x] != WALL

    def is_free(self, field: Field) -> bool:
        if not self.is_open(field) or field in self.mines or field in self.pots:
            return False
        return field not in map(_get_field, self.robots)

    def draw_free_field(self, avoid: Collection[Field] = ()) -> Field | None:
        """Pick a free field at random. If several tries fail, list all free fields first."""
        for _ in range(_RANDOM_TRIES):
            y, x = divmod(self.dice.below(self.width * self.height), self.width)
            if self.is_free((x, y)) and (x, y) not in avoid:
                return x, y
        fields = ((x, y) for y in range(self.height) for x in range(self.width))
        free = [field for field in fields if self.is_free(field) and field not in avoid]
        return self.dice.choice(free) if free else None

    def draw_pot_field(self, avoid: Collection[Field]) -> Field | None:
        """Pick the candidate that is farthest from its nearest robot. The first wins a tie."""
        drawn = [self.draw_free_field(avoid) for _ in range(self.settings.pot_candidates)]
        return max(filter(None, drawn), key=self._distance_to_nearest_robot, default=None)

    def draw_crash_damage(self, robot: Robot) -> int:
        extra = self.dice.below(self.settings.health_per_player_crash_random + 1)
        return self.settings.health_per_player_crash + extra

    def pay(self, robot: Robot) -> bool:
        """Charge one action, if the robot can afford it. Every action changes every pot."""
        if robot.gold <= robot.actions:
            return False
        robot.actions += 1
        robot.gold -= robot.actions
        settings, pots = self.settings, self.pots
        if not (settings.gold_decrease and self.pot_timer <= settings.shrink_time):
            for field in pots:
                pots[field] += 1
        else:
            for field in pots:
                if settings.min_pot_amount is None or pots[field] > settings.min_pot_amount:
                    pots[field] -= 1
        return True

    def renew_pots(self, step: int | None) -> None:
        avoid = () if self.settings.pot_may_stay else set(self.pots)
        self.pots = {}
        self.pots_due = self.settings.max_num_gold_pots
        self.pot_timer = self.settings.gold_pot_time_out
        self.place_due_pots(step, avoid)

    def place_due_pots(self, step: int | None, avoid: Collection[Field] = ()) -> None:
        placed = []
        while self.pots_due and (field := self.draw_pot_field(avoid)):
            self.pots[field] = self.settings.initial_gold_pot_amount
            self.pots_due -= 1
            placed.append(field)
        if placed:
            self.events.append(PotsPlaced(step, placed))

    def _distance_to_nearest_robot(self, field: Field) -> int:
        return min([distance(field, robot.field) for robot in self.robots])
