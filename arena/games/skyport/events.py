"""What happens in a turn, and the news that listeners get of it."""

from typing import Literal

import msgspec

from arena.games.skyport.messages import Action, Hex, PlayerView, WeaponName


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
    """An error message for the mover alone: an invalid action, or a droid's overlong list."""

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
    damage: int  # overkill included
    health: int  # afterwards


class Died(Event):
    seat: int
    by: int


class Penalised(Event):
    seat: int
    cause: Literal["idle", "spawn"]
    points: int  # lost


class Skipped(Event):
    """The turn that a death costs."""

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
