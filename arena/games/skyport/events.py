"""What happens in a turn, and the news that listeners get of it."""

import msgspec

from arena.games.skyport.messages import Action, Hex, PlayerView


class Event(msgspec.Struct, tag=True, omit_defaults=True):
    pass


class Acted(Event):
    """A valid action, as it is broadcast: a droid's sequence is cut to the steps that it walked."""

    seat: int
    action: Action
    start: Hex  # where the mover stood
    stop: Hex  # where the move, the beam, the shell or the droid ended
    dud: bool = False


class Refused(Event):
    """An error message for the mover alone: an invalid action, or a droid's list that is too long."""

    seat: int
    reason: str


class News(msgspec.Struct):
    """What the last `play` did, and the gamestate that follows from it."""

    events: list[Event]
    turn: int | None  # the one that begins, from 0; None when the game is over
    tiles: tuple[str, ...]
    order: tuple[int, ...]  # seats, as the gamestate lists them
    players: tuple[PlayerView, ...]  # in that order; empty in turn 0
