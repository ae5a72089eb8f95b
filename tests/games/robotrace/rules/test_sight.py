"""Compares what a robot is told with a naive implementation of sight."""

import random

import pytest

from arena.core.dice import Dice
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.course.game_utils import TileStatus
from arena.games.robotrace.model.messages import Observation
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import distance
from arena.games.robotrace.rules.sight import make_briefing, observe
from arena.games.robotrace.rules.world import Robot, World


def crowded_world(seed):
    dice = random.Random(seed)
    width, height = dice.randint(8, 16), dice.randint(8, 16)
    visibility = dice.choice([0, 1, 3, 7, 50])
    settings = RaceSettings(visibility=visibility, show_others_gold=dice.random() < 0.5)
    rows = ["".join(dice.choices("...#", k=width)) for _ in range(height)]
    world = World(settings, rows, Dice(seed))
    free = [field for field in fields(world) if world.is_open(field)]
    dice.shuffle(free)
    for seat in range(dice.choice([1, 4, 25])):
        world.robots.append(Robot(seat, free.pop(), dice.randrange(100), dice.randrange(1, 100)))
    world.mines = {free.pop(): 3 for _ in range(dice.choice([0, 10]))}
    world.pots = {free.pop(): amount for amount in range(dice.randrange(4))}
    return world


def fields(world):
    return [(x, y) for x in range(world.width) for y in range(world.height)]


def naive_observation(world, me):
    def sees(field):
        return distance(me.field, field) <= world.settings.visibility

    def view(robot):
        gold = robot.gold if robot is me or world.settings.show_others_gold else 0
        return robot.id, *robot.field, robot.health, gold

    xs, ys = (sorted(set(axis)) for axis in zip(*filter(sees, fields(world)), strict=True))
    others = [view(robot) for robot in world.robots if robot is not me and sees(robot.field)]
    ground = ["".join(world.rows[y][x] for x in xs) for y in ys]
    mines = sorted(filter(sees, world.mines))
    pots = [(*field, amount) for field, amount in world.pots.items()]
    return Observation(0, view(me), others, xs[0], ys[0], ground, mines, pots, 20, None)


def naive_tile(world, me, field):
    """Return the tile's status, and the number of the object on the tile."""
    if field in world.pots:
        return TileStatus.Empty, -1
    if distance(me.field, field) > world.settings.visibility:
        return TileStatus.Unknown, None
    if field in world.mines:
        return TileStatus.Mine, None
    robot = next((robot.id for robot in world.robots if robot.field == field), None)
    return TileStatus.Empty if world.is_open(field) else TileStatus.Wall, robot


@pytest.mark.parametrize("seed", range(25))
def test_each_robot_is_told_exactly_what_is_in_sight(seed):
    world = crowded_world(seed)
    wanted = {robot.id: naive_observation(world, robot) for robot in world.robots}
    assert observe(world, world.robots) == wanted
    assert observe(world, world.robots[:1]) == {0: wanted[0]}


@pytest.mark.parametrize("seed", range(25))
def test_a_map_has_one_right_tile_for_each_field_in_any_order_of_reading(seed):
    world = crowded_world(seed)
    me = world.robots[0]
    board = StatusKeeper(make_briefing(world, me)).update(observe(world, [me])[0]).map
    order = fields(world)
    random.Random(seed).shuffle(order)
    tiles = {field: board[field] for field in order}
    assert len(set(tiles.values())) == len(order)
    for field, tile in tiles.items():
        assert board[field] is tile and list(vars(tile)) == ["status", "obj"]
        assert (tile.status, tile.obj and tile.obj._i) == naive_tile(world, me, field)
