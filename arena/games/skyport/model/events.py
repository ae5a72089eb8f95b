"""The events and frames that a replay stores, and the news that listeners get after a turn."""

from typing import Literal

import msgspec

from arena.games.skyport.model.messages import Action, Hex, PlayerView, WeaponName


class Event(msgspec.Struct, tag=True, omit_defaults=True):
    pass


class Acted(Event):
    """A valid action, as it is broadcast: a droid's sequence is cut to the steps that it walked."""

    seat: int
    action: Action
    start: Hex  # where the mover stood
    stop: Hex  # where the move, the beam, the shell or the droid ended
    dud: bool = False
    slot: int = 1


class Refused(Event):
    """An error that only the mover gets: an invalid action, or too many droid steps."""

    seat: int
    reason: str


class Mined(Event):
    seat: int
    position: Hex
    resource: str
    left: int  # with none left, the tile is grass


class Upgraded(Event):
    seat: int
    weapon: WeaponName
    level: int


class Hit(Event):
    seat: int
    by: int
    damage: int  # it can be more than the health that was left
    health: int  # afterwards


class Died(Event):
    seat: int
    by: int


class Penalised(Event):
    seat: int
    cause: Literal["idle", "spawn"]
    points: int  # lost


class Skipped(Event):
    """A player lost a turn because it died."""

    seat: int


class Respawned(Event):
    seat: int
    position: Hex


class News(msgspec.Struct):
    """What the last `play` did, and the gamestate that follows from it."""

    events: list[Event]
    turn: int | None  # the one that begins, from 0; None when the game is over
    tiles: tuple[str, ...]
    order: tuple[int, ...]  # seats, as the gamestate lists them
    players: tuple[PlayerView, ...]  # in that order; empty in turn 0


class FramePlayer(msgspec.Struct, array_like=True):
    """A player in a frame."""

    position: Hex
    health: int
    score: int
    weapons: dict[WeaponName, int]
    resources: dict[str, int]
    spawn: Hex
    is_connected: bool


class Frame(msgspec.Struct):
    turn: int  # the last one played
    moved: int | None  # the seat that played that turn
    order: list[int]  # the seats in turn order; during the game, the next mover is first
    players: list[FramePlayer]  # by seat
    mined: list[tuple[int, int, int]]  # j, k and the units left
