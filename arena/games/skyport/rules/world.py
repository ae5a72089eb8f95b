"""The board and the players on it."""

from collections.abc import Mapping
from typing import Self

import msgspec
from msgspec.structs import replace

from arena.games.skyport.model.events import Event
from arena.games.skyport.model.messages import Hex, PlayerView, WeaponName

MAX_HEALTH = 100


class Fighter(msgspec.Struct):
    """One player. Its two dicts are replaced, never changed, so that clones can share them."""

    seat: int
    position: Hex
    spawn: Hex | None  # None in a forecast that does not know it
    weapons: dict[WeaponName, int]
    resources: dict[str, int]
    health: int = MAX_HEALTH
    score: int = 0
    must_skip: bool = False  # it has died, and has yet to lose a turn for that
    kills: int = 0
    deaths: int = 0

    def view(self) -> PlayerView:
        return PlayerView(self.seat, self.position, self.health, self.score, self.weapons.copy())


class World:
    __slots__ = ("events", "fighters", "has_acted", "is_turn_over", "mined", "tiles")

    def __init__(
        self, tiles: tuple[str, ...], fighters: list[Fighter], mined: Mapping[Hex, int]
    ) -> None:
        self.tiles = tiles
        self.fighters = fighters  # in turn order, the mover first
        self.mined = mined  # the units left on each tile that is not full; replaced, never changed
        self.events: list[Event] = []
        self.has_acted = False  # an action of this turn was valid
        self.is_turn_over = False

    def clone(self) -> Self:
        """Copy the world. Call this only between turns."""
        return type(self)(self.tiles, [replace(fighter) for fighter in self.fighters], self.mined)

    def views(self) -> tuple[PlayerView, ...]:
        return tuple([fighter.view() for fighter in self.fighters])
