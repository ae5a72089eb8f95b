"""Turns a game's messages, in either dialect, into the requests of the rules. It does no I/O.

The server never sends resources. They are counted from the bot's actions, which it sends back.
"""

from typing import Annotated, Literal

import msgspec

from arena.games.skyport.model.hexes import step, tile_at
from arena.games.skyport.model.messages import Briefing, PlayerView, Turn, WeaponName
from arena.games.skyport.model.weapons import MAX_LEVEL, PRICE, RESOURCE
from arena.games.skyport.wire.lines import Message

_Tile = Literal["G", "R", "E", "C", "S", "V", "O"]


class _Weapon(msgspec.Struct):
    name: WeaponName
    level: Annotated[int, msgspec.Meta(ge=1, le=MAX_LEVEL)]


class _Player(msgspec.Struct, rename="kebab"):
    name: str
    position: str
    health: int
    score: int
    primary_weapon: _Weapon
    secondary_weapon: _Weapon


class StateTracker:
    """A message that it cannot read raises `ValueError`, `LookupError` or `TypeError`."""

    def __init__(self, name: str) -> None:
        self.names: list[str] = []  # by seat, which is the order of turn 1
        self.players: tuple[PlayerView, ...] = ()  # as of the last gamestate
        self._name = name
        self._tiles: tuple[str, ...] = ()
        self._resources = dict.fromkeys(RESOURCE.values(), 0)
        self._position = (0, 0)
        self._levels: dict[WeaponName, int] = {}

    def on_gamestate(self, message: Message) -> Briefing | Turn | None:
        """Return the request that the gamestate makes of this player, if there is one."""
        rows = msgspec.convert(message["map"]["data"], list[list[_Tile]])
        if {len(row) for row in rows} != {len(rows)}:
            raise ValueError("the board is not square")
        self._tiles = tuple(map("".join, rows))
        number = msgspec.convert(message["turn"], int)
        if number == 0:
            # The documented dialect lists nobody yet, and a bot's loadout needs only the tiles.
            return Briefing(0, self._tiles, ())
        players = msgspec.convert(message["players"], list[_Player])
        seats = self._seats([player.name for player in players])
        self.players = tuple(map(_view, seats, players))
        if not all(tile_at(self._tiles, player.position) for player in self.players):
            raise ValueError("a player is off the board")
        if players[0].name != self._name:
            return None
        self._position, self._levels = self.players[0].position, dict(self.players[0].weapons)
        return Turn(number, self._tiles, self.players, dict(self._resources))

    def on_action(self, message: Message) -> None:
        if message["from"] != self._name:
            return
        match message["type"]:
            case "move":
                self._position = step(self._position, message["direction"])
            case "mine":
                j, k = self._position
                self._resources[self._tiles[j][k]] += 1
            case "upgrade":
                weapon = message["weapon"]
                self._resources[RESOURCE[weapon]] -= PRICE[self._levels[weapon]]
                self._levels[weapon] += 1

    def _seats(self, names: list[str]) -> list[int]:
        """Find the seats from the turn order, because skyport-logic lets players share a name."""
        self.names = self.names or names
        seats = list(range(len(self.names)))
        for first in seats:
            if self.names[first:] + self.names[:first] == names:
                return seats[first:] + seats[:first]
        raise ValueError(names)


def _view(seat: int, player: _Player) -> PlayerView:
    j, k = map(int, player.position.split(","))
    weapons = {
        weapon.name: weapon.level for weapon in (player.primary_weapon, player.secondary_weapon)
    }
    return PlayerView(seat, (j, k), player.health, player.score, weapons)
