"""Skyport as a `Game`."""

import copy
import functools
from collections.abc import Callable, Mapping
from typing import Self

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.game import Game, Standing, State, ranks
from arena.core.text import counted
from arena.games.skyport.formats.map_file import map_text, parse_map
from arena.games.skyport.model.events import Event, Frame, FramePlayer, News
from arena.games.skyport.model.hexes import RESOURCES, SPAWN, find
from arena.games.skyport.model.messages import Actions, Briefing, Loadout, Turn, WeaponName
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.rules.map_generator import MAX_PLAYERS, random_tiles
from arena.games.skyport.rules.turn import TURN, rotate
from arena.games.skyport.rules.world import Fighter, World

DEFAULT_LOADOUT = Loadout("laser", "mortar")

# A tournament starts many matches on the same few maps.
_cached_parse_map = functools.lru_cache(maxsize=32)(parse_map)


class Battle(State[Briefing | Turn, Loadout | Actions]):
    stages = TURN  # a variant replaces a stage in a subclass

    def __init__(self, world: World, rounds: int) -> None:
        """The world's first player is listed first in turn 0, so the second one moves first."""
        self.world = world
        self._rounds = rounds
        self._rotations = 0  # how far the cycle has advanced, lost turns included
        self._turns_played = 0
        self._last_mover: int | None = None
        self._disconnected: frozenset[int] = frozenset()
        self._is_time_up = False
        self._is_over = False

    @property
    def round(self) -> int:
        return -(-self._rotations // len(self.world.fighters))

    def requests(self) -> dict[int, Briefing | Turn]:
        world = self.world
        if self._is_over:
            return {}
        if not self._rotations:
            order = self._order()
            return {seat: Briefing(seat, world.tiles, order) for seat in sorted(order)}
        mover, number = world.fighters[0], self._turns_played + 1
        return {mover.seat: Turn(number, world.tiles, world.views(), mover.resources.copy())}

    def play(self, answers: Mapping[int, Loadout | Actions | None]) -> list[Event]:
        world = self.world
        world.events = []
        if self._rotations:
            self._turns_played += 1
            self._last_mover = world.fighters[0].seat
            actions = answers.get(self._last_mover)
            for stage in self.stages:
                stage(world, actions if isinstance(actions, tuple) else ())
        else:
            for fighter in world.fighters:
                fighter.weapons = _weapons(answers.get(fighter.seat))
        self._is_over = self._is_time_up or not self._find_mover()
        return world.events

    def withdraw(self, seat: int) -> None:
        """The player stays on the board, and its turns are still announced and penalised."""
        self._disconnected |= {seat}

    def call_time(self) -> None:
        self._is_time_up = True

    def news(self) -> News:
        world = self.world
        if not self._rotations and not self._is_over:
            return News([], 0, world.tiles, self._order(), ())
        turn = None if self._is_over else self._turns_played + 1
        return News(world.events, turn, world.tiles, self._order(), world.views())

    def clone(self) -> Self:
        duplicate = copy.copy(self)
        duplicate.world = self.world.clone()
        return duplicate

    def frame(self) -> Frame:
        players = []
        for f in self._by_seat():
            assert f.spawn
            public = f.position, f.health, f.score, f.weapons
            players.append(
                FramePlayer(*public, f.resources, f.spawn, f.seat not in self._disconnected)
            )
        mined = [(j, k, left) for (j, k), left in self.world.mined.items()]
        return Frame(self._turns_played, self._last_mover, list(self._order()), players, mined)

    def standings(self) -> list[Standing]:
        fighters = self._by_seat()
        places = ranks([fighter.score for fighter in fighters])
        return [
            Standing(rank, fighter.score, {"kills": fighter.kills, "deaths": fighter.deaths})
            for rank, fighter in zip(places, fighters, strict=True)
        ]

    def _find_mover(self) -> bool:
        while self._rotations < self._rounds * len(self.world.fighters):
            self._rotations += 1
            if rotate(self.world):
                return True
        return False

    def _order(self) -> tuple[int, ...]:
        return tuple([fighter.seat for fighter in self.world.fighters])

    def _by_seat(self) -> list[Fighter]:
        return sorted(self.world.fighters, key=lambda fighter: fighter.seat)


def _weapons(answer: Loadout | Actions | None) -> dict[WeaponName, int]:
    if not isinstance(answer, Loadout) or answer.primary == answer.secondary:
        answer = DEFAULT_LOADOUT
    return {answer.primary: 1, answer.secondary: 1}


class Skyport(Game[SkyportSettings]):
    name = "skyport"
    summary = "Players take turns to mine, upgrade and shoot on a board of hexes."
    score_name = "points"
    seats = range(1, MAX_PLAYERS + 1)
    answer_type = Loadout | Actions
    settings_type = SkyportSettings
    rules_version = 1

    def tidy_map(self, text: str, warn: Callable[[str], None]) -> str:
        return map_text(parse_map(text))

    def make_map(self, settings: SkyportSettings, seats: int, dice: Dice) -> str:
        return map_text(random_tiles(seats, settings.size, dice))

    def start(self, settings: SkyportSettings, map_text: str, seats: int, dice: Dice) -> Battle:
        tiles = _cached_parse_map(map_text)
        spawns = find(tiles, SPAWN)
        if seats > len(spawns):
            problem = f"this map has {counted(len(spawns), 'spawn tile')} (S), too few for {seats}"
            raise InputError(f"{problem} players. Choose another with --map.", settings.map)
        dice.shuffle(spawns)
        fighters = [
            Fighter(seat, spawn, spawn, {}, dict.fromkeys(RESOURCES, 0))
            for seat, spawn in enumerate(spawns[:seats])
        ]
        dice.shuffle(fighters)
        return Battle(World(tiles, fighters, {}), settings.rounds)
