"""The four modules that bots import, and the status that a bot is given."""

import copy
import enum
import pickle
import random
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.games.robotrace.adapters.status_updater import StatusKeeper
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
from arena.games.robotrace.course.player_base import Player
from arena.games.robotrace.course.shortestpaths import AllShortestPaths
from arena.games.robotrace.course.simulator import Simulator
from arena.games.robotrace.model.messages import Briefing, Observation

Unknown, Empty, Wall, Mine = TileStatus


def red(symbol):
    return f"\x1b[91m\x1b[1m{symbol}\x1b[0m"


def board(*rows):
    made = Map(len(rows[0]), len(rows))
    for x, y in product(range(made.width), range(made.height)):
        made[x, y].status = TileStatus("_.#&".index(rows[y][x]))
    return made


def make_updater():
    return StatusKeeper(Briefing((0, 1, 1, 100, 99), 3, 5, 4, {"rounds": 9, "visibility": 1}))


def observation(gold=100):
    me, others, ground = (0, 1, 1, 100, gold), [(2, 2, 1, 70, 8)], ["#..", "...", "..#"]
    pots = [(4, 3, 104), (0, 2, -5)]
    return Observation(1, me, others, 0, 0, ground, [(1, 0)], pots, 19, None)


SEEN = f"_ _ _ _ {red('$')}\n{red('$')} . # _ _\n. {red('A')} {red('C')} _ _\n# & . _ _\n"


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


def test_before_round_one_a_status_has_no_view():
    status = make_updater().status
    assert (status.x, status.y, status.health, status.gold) == (1, 1, 100, 99)
    assert status.map is status.others is status.goldPots is None
    assert status.params.rounds == 9 and not hasattr(status, "goldPotRemainingRounds")


def test_a_status_shows_what_is_in_sight_and_all_pots():
    status = make_updater().update(observation())
    pots = "Gold pot, (  4,   3): 104\nGold pot, (  0,   2): -5\n"
    assert str(status) == f"Player 0\n{SEEN}Health: 100\nGold:   100\n{pots}"
    assert (status.goldPotRemainingRounds, status.map[4, 3].status) == (19, Empty)
    me, far, near = status.others
    assert (near.player, near.x, near.y, near.health, near.gold) == (2, 2, 1, 70, 8)
    assert me is far is near.params is near.map is near.others is near.goldPots is None


def test_the_status_lasts_and_its_view_is_new_each_round():
    updater = make_updater()
    status = updater.update(observation())
    old = copy.copy(status)
    unread = updater.update(observation()).map
    old.map[0, 0].status = Empty
    old.map[1, 1].obj._i = 5
    old.goldPots.clear()
    old.others[2].gold = 0
    assert updater.update(observation(gold=7)) is status and status.params is old.params
    assert (status.gold, len(status.goldPots), status.others[2].gold) == (7, 2, 8)
    assert str(status.map) == SEEN
    status.map[2, 2].status = Empty
    assert str(unread) == SEEN and old.map[0, 0].status is Empty


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_copies_are_whole_and_independent(clone):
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


def test_the_base_class_implements_nothing():
    assert "__init__" not in vars(Player)
    for name, count in {"reset": 4, "round_begin": 1, "set_mines": 1, "move": 1}.items():
        with pytest.raises(NotImplementedError):
            getattr(Player(), name)(*range(count))


def test_the_simulator_points_to_the_arena():
    with pytest.raises(RuntimeError, match="arena run robotrace"):
        Simulator(map=Map(1, 1), framerate=8).play(rounds=1)


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("game_utils", "Direction Enum GameParameters Map MoveStatus Status Tile deque random"),
        ("player_base", "Player"),
        ("shortestpaths", "AllShortestPaths D MoveStatus Tile TileStatus copy deque np random"),
        ("simulator", "Direction Map Simulator Status nameFromPlayerId sys time traceback"),
    ],
)
def test_a_star_import_gives_the_course_names_and_hides_none_of_the_bots(module, names):
    own = dict.fromkeys(("Path", "Field", "terrain", "Observation", "Iterable"), "mine")
    scope = dict(own)
    exec(f"from arena.games.robotrace.course.{module} import *", scope)
    assert scope.keys() >= set(names.split()) and scope.items() >= own.items()


@st.composite
def mazes(draw):
    width, height = draw(st.integers(1, 7)), draw(st.integers(1, 7))
    row = st.text("#._&", min_size=width, max_size=width)
    rows = draw(st.lists(row, min_size=height, max_size=height))
    return rows, (draw(st.integers(0, width - 1)), draw(st.integers(0, height - 1)))


def are_neighbours(a, b):
    return max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1


def naive_steps(rows, sink):
    steps = {sink: 0}
    fields = product(range(len(rows[0])), range(len(rows)))
    unreached = {(x, y) for x, y in fields if rows[y][x] != "#"} - {sink}
    while near := {f for f in unreached if any(are_neighbours(f, g) for g in steps)}:
        steps |= dict.fromkeys(near, max(steps.values()) + 1)
        unreached -= near
    return steps


@given(mazes())
def test_paths_agree_with_a_naive_search(maze):
    rows, sink = maze
    fields = list(product(range(len(rows[0])), range(len(rows))))
    open_fields = [(x, y) for x, y in fields if rows[y][x] != "#"]
    steps = naive_steps(rows, sink)

    paths = AllShortestPaths(sink, board(*rows))
    assert paths.dist.shape == paths.wallmap.shape == (paths.width, paths.height)
    for field in fields:
        assert paths.dist[field] == steps.get(field, -1)
        assert paths.wallmap[field] == (field not in open_fields)
        for path in (paths.shortestPathFrom(field), paths.randomShortestPathFrom(field)):
            assert len(path) == steps.get(field, 0) and path[:1] in ([], [field])
            assert all(are_neighbours(*pair) for pair in pairwise([*path, sink]))
            assert set(path) <= set(open_fields)


def test_remembered_distances_follow_the_map_and_survive_a_bot_that_overwrites_them():
    dice = random.Random(1)
    boards = [Map(4, 3), Map(3, 4)]  # the same number of fields
    for _ in range(300):
        made = dice.choice(boards)
        if dice.random() < 0.3:
            made[dice.randrange(3), dice.randrange(3)].status = dice.choice([Wall, Empty])
        sink = dice.choice([(0, 0), (2, 1)])
        steps = naive_steps(str(made).replace(" ", "").split()[::-1], sink)
        paths = AllShortestPaths(sink, made)
        wanted = [[steps.get((x, y), -1) for y in range(made.height)] for x in range(made.width)]
        assert paths.dist.tolist() == wanted
        assert paths.dist.dtype == np.int64 and paths.dist.flags.c_contiguous
        paths.dist[:] = 99
        paths.wallmap[:] = True


def test_paths_follow_edited_distances():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    paths.dist[1, 0] = -1
    assert paths.shortestPathFrom((0, 0)) == [(0, 0), (1, 1), (2, 1)]


def test_ties_go_to_the_first_neighbour():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    around = [(1, 0), (1, 2), (0, 1), (0, 0), (0, 2), (2, 1), (2, 0), (2, 2)]
    assert list(paths.nonWallNeighborsIter((1, 1))) == around
    assert paths.shortestPathFrom((0, 0)) == [(0, 0), (1, 0), (2, 0)]


def test_random_paths_follow_the_global_generator():
    paths = AllShortestPaths((3, 1), Map(4, 3))
    for seed in range(10):
        random.seed(seed)
        step = random.Random(seed).choice([(2, 1), (2, 0), (2, 2)])
        assert paths.randomShortestPathFrom((1, 1)) == [(1, 1), step]


def test_a_path_to_a_wall_ends_beside_it():
    assert AllShortestPaths((2, 0), board("..#")).shortestPathFrom((0, 0)) == [(0, 0), (1, 0)]


def test_distances_follow_an_edited_wallmap():
    seen = make_updater().update(observation()).map
    paths = AllShortestPaths((4, 3), seen)
    assert (paths.sink, paths.map, paths.dist[1, 1]) == ((4, 3), seen, 3)
    assert np.argwhere(paths.wallmap).tolist() == [[0, 0], [2, 2]]
    paths.wallmap[3, :] = True
    paths._calcDistances()
    assert paths.dist[1, 1] == -1


def test_the_sink_must_be_a_tuple():
    with pytest.raises(AssertionError):
        AllShortestPaths([0, 0], Map(2, 2))
