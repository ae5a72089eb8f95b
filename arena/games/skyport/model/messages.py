"""What a seat is asked, and what it answers."""

from typing import Annotated, Literal

import msgspec

Hex = tuple[int, int]  # j grows down-left, k down-right
Direction = Literal["up", "down", "left-up", "left-down", "right-up", "right-down"]
WeaponName = Literal["laser", "mortar", "droid"]

SLOTS = 3
MAX_DROID_STEPS = 100  # more than any range; a longer list is checked and cut when it is read

_Offset = Annotated[int, msgspec.Meta(ge=-(10**9), le=10**9)]


class _Tagged(msgspec.Struct, frozen=True, tag=str.lower):
    pass


class Move(_Tagged, frozen=True):
    direction: Direction


class Mine(_Tagged, frozen=True):
    pass


class Upgrade(_Tagged, frozen=True):
    weapon: WeaponName


class Laser(_Tagged, frozen=True):
    direction: Direction


class Mortar(_Tagged, frozen=True):
    offset: tuple[_Offset, _Offset]  # from the mover


class Droid(_Tagged, frozen=True):
    sequence: Annotated[tuple[Direction, ...], msgspec.Meta(max_length=MAX_DROID_STEPS)]


class MalformedAction(_Tagged, frozen=True, tag="garbled"):
    """An answer that is not an action. It uses its slot, like any invalid action."""

    reason: Annotated[str, msgspec.Meta(max_length=200)]


Action = Move | Mine | Upgrade | Laser | Mortar | Droid | MalformedAction
Actions = Annotated[tuple[Action, ...], msgspec.Meta(max_length=SLOTS)]


class Loadout(msgspec.Struct, frozen=True):
    """The answer to the briefing: two different weapons."""

    primary: WeaponName
    secondary: WeaponName


class PlayerView(msgspec.Struct, frozen=True, array_like=True):
    """What everyone can see of one player."""

    seat: int
    position: Hex
    health: int
    score: int
    weapons: dict[WeaponName, int]  # their levels; the primary one comes first


class Briefing(msgspec.Struct, frozen=True, array_like=True, tag=0):
    """Turn 0, which goes to every seat."""

    seat: int
    tiles: tuple[str, ...]  # tiles[j][k]
    order: tuple[int, ...]  # the seats as turn 0 lists them: the second moves first


class Turn(msgspec.Struct, frozen=True, array_like=True, tag=1):
    """The mover's request."""

    number: int
    tiles: tuple[str, ...]
    players: tuple[PlayerView, ...]  # in turn order, the mover first
    resources: dict[str, int]  # the mover's own, under R, E and C
