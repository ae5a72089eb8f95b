"""Adds two stages to Robot Race: shots before the moves, and healing packs after them."""

import dataclasses
from collections.abc import Mapping
from typing import Annotated

from msgspec import Meta

from arena.authoring import setting
from arena.games.robotrace import variants as race


@dataclasses.dataclass(frozen=True, kw_only=True)
class ShootoutSettings(race.RaceSettings):
    shot_range: int = setting(5, "fields that a shot flies", least=1, most=1000)
    shot_damage: int = setting(30, "damage from a shot", least=0, most=1_000_000)
    pack_health: int = setting(20, "health in a healing pack", least=1, most=1_000_000)

    @property
    def extra_params(self) -> dict[str, int | float | bool | str]:
        return {
            "shotRange": self.shot_range,
            "shotDamage": self.shot_damage,
            "packHealth": self.pack_health,
        }


class ArmedOrders(race.Orders, frozen=True):
    shoot: Annotated[tuple[race.Move, ...], Meta(max_length=100)] = ()
    heal: Annotated[int, Meta(ge=0, le=100)] = 0  # packs, at most


class Shot(race.Event):
    robot: int
    start: race.Field
    end: race.Field
    victim: int | None
    damage: int


class Healed(race.Event):
    robot: int
    field: race.Field
    health: int


def fire_shots(world: race.World, orders: Mapping[int, ArmedOrders | None]) -> None:
    """A robot can shoot with any health, so the order of the seats gives no advantage."""
    for robot in world.robots:
        for direction in (orders.get(robot.id) or ArmedOrders()).shoot:
            if world.pay(robot):
                world.events.append(_fire(world, robot, direction))


def _fire(world: race.World, robot: race.Robot, direction: race.Move) -> Shot:
    settings = world.settings
    assert isinstance(settings, ShootoutSettings)
    end, (dx, dy) = robot.field, race.STEPS[direction]
    for _ in range(settings.shot_range):
        ahead = end[0] + dx, end[1] + dy
        if not world.is_open(ahead) or ahead in world.mines:
            break
        end = ahead
        for victim in world.robots:
            if victim.field == end:
                damage = min(settings.shot_damage, victim.health)
                victim.health -= damage
                return Shot(robot.id, robot.field, end, victim.id, damage)
    return Shot(robot.id, robot.field, end, None, 0)


def sell_packs(world: race.World, orders: Mapping[int, ArmedOrders | None]) -> None:
    """They are ordered before the robot knows its damage, so it pays only for those it can use."""
    settings = world.settings
    assert isinstance(settings, ShootoutSettings)
    for robot in world.robots:
        for _ in range((orders.get(robot.id) or ArmedOrders()).heal):
            gain = min(settings.pack_health, settings.max_health - robot.health)
            if gain and world.pay(robot):
                robot.health += gain
                world.events.append(Healed(robot.id, robot.field, gain))


class ArmedRace(race.Race):
    acting = (race.lay_mines, fire_shots, race.move_robots, sell_packs, race.note_state_after_moves)


class Shootout(race.RobotRace):
    name = "shootout"
    summary = "Robot Race, in which robots also shoot and buy healing packs."
    answer_type = ArmedOrders
    settings_type = ShootoutSettings
    state_type = ArmedRace
