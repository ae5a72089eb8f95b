"""APBC's directions, tiles, maps, statuses and parameters."""

import copy
import enum
import pickle
from pathlib import Path

import numpy as np
import pytest

from arena.games.robotrace.course.game_utils import (
    Direction,
    GameParameters,
    Map,
    MoveStatus,
    Status,
    Tile,
    TileObject,
    TileStatus,
    nameFromPlayerId,
)
from tests.games.robotrace.statuses import SEEN, board, make_updater, observation, red

Unknown, Empty, Wall, Mine = TileStatus


def test_directions():
    assert [(d.value, d.name, d.as_xy(), str(d)) for d in Direction] == [
        (0, "up", (0, 1), "UP"),
        (1, "down", (0, -1), "DOWN"),
        (2, "left", (-1, 0), "LEFT"),
        (3, "right", (1, 0), "RIGHT"),
        (4, "up_left", (-1, 1), "UP LEFT"),
        (5, "up_right", (1, 1), "UP RIGHT"),
        (6, "down_left", (-1, -1), "DOWN LEFT"),
        (7, "down_right", (1, -1), "DOWN RIGHT"),
    ]


def test_move_statuses():
    names = "Pending Done CrashWall CrashPlayer OutOfGold OutOfHealth Cancelled"
    assert [(s.value, s.name) for s in MoveStatus] == list(enumerate(names.split()))
    assert str(MoveStatus.Done) == "MoveStatus.Done"


def test_tile_statuses():
    assert [(s.value, s.name, str(s), s.is_blocked()) for s in TileStatus] == [
        (0, "Unknown", "_", False),
        (1, "Empty", ".", False),
        (2, "Wall", "#", True),
        (3, "Mine", "&", True),
    ]
    assert TileStatus.strings() == ["_", ".", "#"]
    assert [TileStatus.unstr(ch) for ch in "_.#"] == [Unknown, Empty, Wall]
    with pytest.raises(ValueError):
        TileStatus.unstr("&")


@pytest.mark.parametrize("kind", [Direction, MoveStatus, TileStatus])
def test_enums_are_plain(kind):
    first = kind(0)
    assert isinstance(first, enum.Enum) and first and first != 0
    assert pickle.loads(pickle.dumps(first)) is first


def test_tile_objects():
    gold, robot = TileObject.makeGold(), TileObject.makePlayer(1)
    assert (gold._i, gold.is_gold(), gold.is_player(), str(gold)) == (-1, True, False, red("$"))
    assert (robot._i, robot.is_gold(), robot.as_player(), str(robot)) == (1, False, 1, red("B"))
    assert robot.is_player() and robot.is_player(1) and not robot.is_player(pId=0)
    with pytest.raises(AssertionError):
        gold.as_player()


def test_tiles():
    tile = Tile(Wall)
    assert (tile.obj, tile.is_blocked(), str(tile)) == (None, True, "#")
    tile.status, tile.obj = Empty, TileObject(0)
    assert (tile.is_blocked(), str(tile)) == (False, red("A"))
    assert Tile(Empty, tile.obj).obj is tile.obj
    with pytest.raises(TypeError):
        Tile(Empty, "A")
    with pytest.raises(AssertionError):
        Tile(Mine, tile.obj)


def test_robot_names():
    assert [nameFromPlayerId(i) for i in (0, 1, 25)] == ["a", "b", "z"]
    assert len({nameFromPlayerId(i) for i in range(100)}) == 100
    with pytest.raises(AssertionError):
        nameFromPlayerId(-1)


def test_a_new_map_has_a_separate_unknown_tile_for_each_field():
    made = Map(3, 2)
    made[2, 0].status = Wall
    made[[0, 1]] = tile = Tile(Mine)
    assert (made.width, made.height, str(made)) == (3, 2, "& _ _\n_ _ #\n")
    assert made[np.array([0, 1])] is made._data[1][0] is tile
    made._data[0][1] = tile
    assert made[1, 0] is tile


@pytest.mark.parametrize("field", [(-1, 0), (0, -1), (3, 0), (0, 2)])
def test_off_the_map_is_an_assertion_error(field):
    with pytest.raises(AssertionError):
        Map(3, 2)[field]
    with pytest.raises(AssertionError):
        Map(3, 2)[field] = Tile(Empty)


@pytest.mark.parametrize("was_read", [False, True])
def test_a_field_is_any_pair_of_integers(was_read):
    made = board("..", ".#") if was_read else Map(2, 2)
    for field in [(1.0, 1), (1, 1.0), (np.float64(1), 1), ("1", 1), None]:
        with pytest.raises(TypeError):
            made[field]
    for field in [(-0.5, 0), (2.0, 0), (0, 2.5), (10**30, 0), (np.int8(-1), 0)]:
        with pytest.raises(AssertionError):
            made[field]
    for field in [(np.int64(1), np.uint8(1)), [1, 1], (True, True), (1, 1, 7)]:
        assert made[field] is made[1, 1]


def test_neighbours_come_in_the_order_of_the_directions():
    assert board("#.&", "_..").nonWallNeighbours((1, 0)) == [
        (Direction.up, (1, 1)),
        (Direction.up_left, (0, 1)),
        (Direction.up_right, (2, 1)),
    ]


def test_making_and_reading_maps():
    assert str(Map.makeEmpty(3, 1)) == ". . .\n"
    made = Map.makeRandom(12, 9, 0.4)
    assert (made.width, made.height, made._connected()) == (12, 9, True)
    assert made._count_if(Tile.is_blocked) > 0
    Path("map.dat").write_bytes(b"#..\r\n...\r\n")
    assert str(Map.read("map.dat")) == ". . .\n# . .\n"
    Path("map.dat").write_text("...\n.x.\n")
    with pytest.raises(ValueError, match=r"map\.dat.*line 2"):
        Map.read("map.dat")


def test_searching_a_map():
    assert board(".#", "#.")._find_first_if(Tile.is_blocked) == (0, 1)
    assert board("..")._find_first_if(Tile.is_blocked) is None
    assert board(".#", "#.")._count_if(Tile.is_blocked) == 2
    assert board(".#", "#.")._connected() and not board(".#.")._connected()


def test_default_parameters():
    params = GameParameters()
    assert vars(params).items() >= {
        "maxNumGoldPots": 1, "initialGoldPotAmount": 100, "initialGoldPerPlayer": 99,
        "goldPerRound": 1, "goldPotTimeOut": 20, "goldDecrease": True, "goldDecreaseTime": 10.0,
        "healthPerRound": 10, "minMoveHealth": 30, "maxHealth": 100, "visibility": 7,
        "healthPerWallCrash": 25, "healthPerPlayerCrash": 15, "healthPerPlayerCrashRandom": 5,
        "moveTimeout": 2, "mineExpiryTime": 3, "jumps_ok": False,
    }.items()  # fmt: skip
    assert [params.cost(k) for k in (0, 1, 4, np.int64(100))] == [0, 1, 10, 5050]
    with pytest.raises(AssertionError):
        params.cost(-1)


def test_a_status_copies_its_parameters():
    params = GameParameters()
    status = Status(1, x=2, y=3, health=4, params=params)
    assert status.params is not params and vars(status.params) == vars(params)
    assert str(status) == "Player 1\nHealth: 4\nGold:   0\n"


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_copies_are_complete_and_independent(clone):
    status = make_updater().update(observation())
    duplicate = clone(status)
    assert str(duplicate) == str(status)
    assert (
        duplicate != status
        and duplicate.map != status.map
        and duplicate.map[0, 0] != status.map[0, 0]
    )
    duplicate.map[3, 3].status = Wall
    assert str(status.map) == SEEN


def test_a_shallow_copy_shares_even_unread_tiles():
    seen = make_updater().update(observation()).map
    assert copy.copy(seen)[3, 3] is seen[3, 3]


def test_numpy_saves_a_map_as_one_object():
    np.save("memory.npy", [make_updater().update(observation()).map], allow_pickle=True)
    (loaded,) = np.load("memory.npy", allow_pickle=True)
    assert str(loaded) == SEEN
