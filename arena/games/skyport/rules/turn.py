"""A turn as named stages, and the rotation to the next one."""

from collections.abc import Callable, Sequence
from typing import Literal

from arena.games.skyport.model.events import Penalised, Refused, Respawned, Skipped
from arena.games.skyport.model.messages import SLOTS, Action, Droid, Laser, Mortar
from arena.games.skyport.rules.actions import InvalidActionError, perform
from arena.games.skyport.rules.world import MAX_HEALTH, World

PENALTY = 10

Stage = Callable[[World, Sequence[Action]], None]


def resolve_slots(world: World, actions: Sequence[Action]) -> None:
    world.has_acted, world.is_turn_over = False, len(actions) >= SLOTS
    for slot, action in enumerate(actions[:SLOTS], 1):
        try:
            perform(world, action, slot)
        except InvalidActionError as error:
            world.events.append(Refused(world.fighters[0].seat, str(error)))
            continue
        world.has_acted = True
        if isinstance(action, (Laser, Mortar, Droid)):
            world.is_turn_over = True
            return


def penalise_idling(world: World, actions: Sequence[Action]) -> None:
    if not world.has_acted:
        _penalise(world, "idle")


def penalise_staying_on_spawn(world: World, actions: Sequence[Action]) -> None:
    if world.fighters[0].position == world.fighters[0].spawn:
        _penalise(world, "spawn")


TURN: tuple[Stage, ...] = (resolve_slots, penalise_idling, penalise_staying_on_spawn)


def rotate(world: World) -> bool:
    """Bring the next player to the front. Return False if it loses this turn because it died."""
    fighters = world.fighters
    fighters.append(fighters.pop(0))
    mover = fighters[0]
    if mover.must_skip:
        mover.must_skip = False
        world.events.append(Skipped(mover.seat))
        return False
    if not mover.health:
        assert mover.spawn
        mover.position, mover.health = mover.spawn, MAX_HEALTH
        world.events.append(Respawned(mover.seat, mover.spawn))
    return True


def _penalise(world: World, cause: Literal["idle", "spawn"]) -> None:
    mover = world.fighters[0]
    mover.score -= PENALTY
    world.events.append(Penalised(mover.seat, cause, PENALTY))
