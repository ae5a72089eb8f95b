"""Everything that a Python bot imports. docs/skyport/python-bots.md explains it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import msgspec

from arena.games.skyport.model.events import Refused
from arena.games.skyport.model.hexes import (
    DIRECTIONS,
    RESOURCES,
    distance,
    find,
    is_enterable,
    neighbours,
    step,
    tile_at,
)
from arena.games.skyport.model.messages import (
    SLOTS,
    Action,
    Direction,
    Droid,
    Hex,
    Laser,
    Mine,
    Mortar,
    Move,
    PlayerView,
    Turn,
    Upgrade,
    WeaponName,
)
from arena.games.skyport.model.weapons import DAMAGE, PRICE, RANGE, RESOURCE, SPLASH, with_bonus
from arena.games.skyport.rules.forecast import forecast
from arena.games.skyport.search.chart import Chart, Shot
from arena.games.skyport.search.routes import Attack, paths, reach

__all__ = [
    "DAMAGE",
    "DIRECTIONS",
    "PRICE",
    "RANGE",
    "RESOURCE",
    "SPLASH",
    "Action",
    "Attack",
    "Bot",
    "Chart",
    "Direction",
    "Droid",
    "Hex",
    "Laser",
    "Mine",
    "Mortar",
    "Move",
    "PlayerView",
    "Shot",
    "Situation",
    "Upgrade",
    "WeaponName",
    "distance",
    "find",
    "is_enterable",
    "neighbours",
    "paths",
    "reach",
    "step",
    "tile_at",
    "with_bonus",
]


class Situation(msgspec.Struct, frozen=True, kw_only=True):
    """What the mover knows: at the start of its turn, or `after` some actions."""

    tiles: tuple[str, ...]  # tiles[j][k]
    players: tuple[PlayerView, ...]  # in turn order, the mover first
    resources: dict[str, int] = msgspec.field(default_factory=lambda: dict.fromkeys(RESOURCES, 0))
    turn: int = 1
    actions: tuple[Action, ...] = ()  # played so far in this turn
    errors: tuple[str, ...] = ()  # the errors that those actions would cause
    slots: int = SLOTS  # how many more actions can count
    _start: Turn | None = None

    @property
    def me(self) -> PlayerView:
        return self.players[0]

    @property
    def targets(self) -> list[PlayerView]:
        """The opponents that can be hurt, because they are alive and not on a spawn."""
        others = self.players[1:]
        return [
            other for other in others if other.health and is_enterable(self.tiles, other.position)
        ]

    def paths(self, limit: int | None = None) -> dict[Hex, tuple[Direction, ...]]:
        """Return a shortest path to each hex, nearest first. The paths avoid other players."""
        taken = {player.position for player in self.players}
        return paths(self.tiles, self.me.position, taken, limit)

    def attacks(self, place: Hex) -> list[Attack]:
        """Return an attack that hits this hex directly, for each weapon that can reach it."""
        me = self.me
        reaches = [reach(self.tiles, me.position, *weapon) for weapon in me.weapons.items()]
        return [shots[place] for shots in reaches if place in shots]

    def after(self, actions: Sequence[Action]) -> "Situation":
        """Play more actions by the real rules, and return the situation if the turn ended there."""
        if len(actions) > self.slots:
            raise ValueError(f"too many actions: {len(actions)} for {self.slots} open slots")
        start = self._start or Turn(self.turn, self.tiles, self.players, self.resources)
        played = (*self.actions, *actions)
        outcome = forecast(start, played)
        return Situation(
            tiles=outcome.tiles,
            players=outcome.players,
            resources=outcome.resources,
            turn=self.turn,
            actions=played,
            errors=tuple([event.reason for event in outcome.events if isinstance(event, Refused)]),
            slots=0 if outcome.is_over else SLOTS - len(played),
            _start=start,
        )


def situation_of(turn: Turn) -> Situation:
    return Situation(
        turn=turn.number, tiles=turn.tiles, players=turn.players, resources=turn.resources
    )


class Bot(ABC):
    """Write `act`, and end the file with `players = [MyBot()]`. The rest is optional."""

    name: str = ""

    def loadout(self, tiles: tuple[str, ...]) -> tuple[WeaponName, WeaponName]:
        """Return two different weapons for the whole game. It is called before the first turn."""
        return "laser", "mortar"

    @abstractmethod
    def act(self, situation: Situation) -> Sequence[Action]:
        """Return up to three actions. A valid attack ends the turn."""
