"""Predicts a turn by running the real rules on what the mover knows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from arena.games.skyport.model.events import Event
from arena.games.skyport.model.hexes import RESOURCES, SPAWN, tile_at
from arena.games.skyport.model.messages import Action, Hex, PlayerView, Turn
from arena.games.skyport.rules.turn import TURN
from arena.games.skyport.rules.world import Fighter, World


class Forecast(NamedTuple):
    events: list[Event]
    players: tuple[PlayerView, ...]  # after the penalties, the mover still first
    tiles: tuple[str, ...]
    resources: dict[str, int]  # the mover's
    is_over: bool  # no further action could count


def forecast(
    turn: Turn, actions: Sequence[Action], mined: Mapping[Hex, int] | None = None
) -> Forecast:
    """Return what the turn would do if it ended after these actions.

    A gamestate does not show the units left on a tile, so a tile counts as full unless `mined`
    gives its number. `is_over` is still exact, because a wrong count can only affect a `Mine` in
    slot 2 or later.
    """
    world = known_world(turn, mined)
    for stage in TURN:
        stage(world, actions)
    resources = world.fighters[0].resources
    return Forecast(world.events, world.views(), world.tiles, resources, world.is_turn_over)


def known_world(turn: Turn, mined: Mapping[Hex, int] | None = None) -> World:
    """Build the world as the mover knows it.

    The opponents have no resources in it. A player's spawn is known only while it stands there.
    """
    nothing = dict.fromkeys(RESOURCES, 0)
    fighters = [
        Fighter(view.seat, view.position, None, view.weapons, nothing, view.health, view.score)
        for view in turn.players
    ]
    fighters[0].resources = turn.resources.copy()
    for fighter in fighters:
        if tile_at(turn.tiles, fighter.position) == SPAWN:  # nobody can enter one, so it is its own
            fighter.spawn = fighter.position
    return World(turn.tiles, fighters, mined or {})
