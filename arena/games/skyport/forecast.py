"""The real turn, run on what the mover knows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from arena.games.skyport.events import Event
from arena.games.skyport.hexes import SPAWN, tile_at
from arena.games.skyport.messages import Action, Hex, PlayerView, Turn
from arena.games.skyport.turn import TURN
from arena.games.skyport.world import Fighter, World


class Forecast(NamedTuple):
    events: list[Event]
    players: tuple[PlayerView, ...]  # after the penalties, the mover still first
    tiles: tuple[str, ...]
    resources: dict[str, int]  # the mover's
    is_over: bool  # no further action could count


def forecast(
    turn: Turn, actions: Sequence[Action], mined: Mapping[Hex, int] | None = None
) -> Forecast:
    """What the turn would do if it ended after these actions.

    A gamestate does not show the units left on a tile, so each counts as full unless `mined` gives
    its number. `is_over` is exact even so: a wrong count first matters in slot 2, to a `Mine`.
    """
    fighters = [
        Fighter(view.seat, view.position, None, view.weapons, {}, view.health, view.score)
        for view in turn.players
    ]
    mover = fighters[0]
    mover.resources = turn.resources.copy()
    if tile_at(turn.tiles, mover.position) == SPAWN:  # nobody can enter one, so it is its own
        mover.spawn = mover.position
    world = World(turn.tiles, fighters, mined or {})
    for stage in TURN:
        stage(world, actions)
    return Forecast(world.events, world.views(), world.tiles, mover.resources, world.is_turn_over)
