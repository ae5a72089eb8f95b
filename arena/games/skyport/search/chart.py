"""Cached tables of distances and shots. Mining changes neither, so they stay valid all game."""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from arena.games.skyport.model.hexes import ENTERABLE, find, neighbours
from arena.games.skyport.model.messages import SLOTS, Hex, WeaponName
from arena.games.skyport.model.weapons import DAMAGE, SPLASH, with_bonus
from arena.games.skyport.search.routes import Attack, paths, reach

_CACHE_SIZE = 2048  # tables of each kind
_STEPS_CACHE_SIZE = 64  # fewer, since each covers the whole board


class Shot(NamedTuple):
    """Both numbers are before the bonus for unused slots."""

    damage: int
    recoil: int  # what its splash does to the player who fires
    attack: Attack


class Chart:
    """It looks only at the tiles and ignores players. Do not change the tables that it returns."""

    def __init__(self, tiles: Sequence[str]) -> None:
        self._tiles = tiles
        ground = set(find(tiles, ENTERABLE))
        self._neighbours = {
            at: [near for near in neighbours(at) if near in ground] for at in ground
        }
        self.steps = functools.lru_cache(_STEPS_CACHE_SIZE)(self._steps)
        self.nearby = functools.lru_cache(_CACHE_SIZE)(self._nearby)
        self.shots = functools.lru_cache(_CACHE_SIZE)(self._shots)
        self.threat = functools.lru_cache(_CACHE_SIZE)(self._threat)

    def danger(self, start: Hex, weapons: Iterable[tuple[WeaponName, int]], place: Hex) -> int:
        """Return the most damage that a player on `start` could do to `place` in one turn."""
        return max([self.threat(start, *weapon).get(place, 0) for weapon in weapons])

    def _steps(self, start: Hex) -> dict[Hex, int]:
        """How far it is to walk to each hex."""
        return {place: len(path) for place, path in paths(self._tiles, start).items()}

    def _nearby(self, start: Hex) -> dict[Hex, int]:
        """How far it is to walk to each hex that can be reached in one turn."""
        return {place: len(path) for place, path in paths(self._tiles, start, limit=SLOTS).items()}

    def _shots(self, start: Hex, weapon: WeaponName, level: int) -> dict[Hex, Shot]:
        """The hardest hit on each hex, direct or by splash, without moving."""
        aims = reach(self._tiles, start, weapon, level)
        aims.pop(start, None)
        damage, splash = DAMAGE[weapon][level], SPLASH[weapon]
        close = self._neighbours.get(start, ())
        shots = {aim: Shot(damage, splash * (aim in close), attack) for aim, attack in aims.items()}
        if splash:
            for aim, attack in aims.items():
                for near in self._neighbours[aim]:
                    if near not in shots and aim not in close:
                        shots[near] = Shot(splash, 0, attack)
        return shots

    def _threat(self, start: Hex, weapon: WeaponName, level: int) -> dict[Hex, int]:
        """The most damage that one weapon could do to each hex, after up to two steps."""
        worst: dict[Hex, int] = {}
        for position, steps in self.nearby(start).items():
            if steps == SLOTS:
                break
            damages = DAMAGE[weapon][level], SPLASH[weapon]
            boosted = {damage: with_bonus(damage, SLOTS - 1 - steps) for damage in damages}
            for hit, shot in self.shots(position, weapon, level).items():
                if boosted[shot.damage] > worst.get(hit, 0):
                    worst[hit] = boosted[shot.damage]
        return worst
