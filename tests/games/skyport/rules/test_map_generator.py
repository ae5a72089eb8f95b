import collections

import pytest

from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.games.skyport.box import BOX
from arena.games.skyport.formats.map_file import parse_map
from arena.games.skyport.model.hexes import (
    ENTERABLE,
    RESOURCES,
    SPAWN,
    find,
    is_enterable,
    neighbours,
)
from arena.games.skyport.rules.map_generator import random_tiles

LEAST_SIZES = {1: 7, 2: 7, 3: 9, 4: 11, 5: 11, 6: 11, 7: 17, 8: 17}


def tiles_by_distance(tiles, spawn):
    """How many tiles of each kind lie at each walking distance."""
    steps, queue = {spawn: 0}, [spawn]
    for place in queue:
        for near in neighbours(place):
            if near not in steps and is_enterable(tiles, near):
                steps[near] = steps[place] + 1
                queue.append(near)
    assert len(steps) - 1 == len(find(tiles, ENTERABLE)), "some ground is cut off"
    return frozenset(collections.Counter((tiles[j][k], n) for (j, k), n in steps.items()).items())


def kinds_of_spawn(tiles):
    assert len({len(find(tiles, resource)) for resource in RESOURCES}) == 1
    assert find(tiles, RESOURCES)
    return len({tiles_by_distance(tiles, spawn) for spawn in find(tiles, SPAWN)})


@pytest.mark.parametrize(("seats", "least"), LEAST_SIZES.items())
def test_a_random_map_is_fair_and_connected(seats, least):
    for seed, size in enumerate([None, None, None, least, least + 1]):
        tiles = random_tiles(seats, size, Dice(seed, seats))
        assert {len(row) for row in tiles} == {size or len(tiles)} == {len(tiles)}
        assert len(find(tiles, SPAWN)) >= seats
        assert kinds_of_spawn(tiles) == 1


@pytest.mark.parametrize("seats", LEAST_SIZES)
def test_a_default_map_has_room_for_bots_that_assume_size_16(seats):
    assert len(random_tiles(seats, None, Dice(0))) >= 16


def test_the_seed_decides_the_map():
    first, again, other = (random_tiles(2, None, Dice(seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert find(first, "O")


@pytest.mark.parametrize(("seats", "least"), LEAST_SIZES.items())
def test_too_small_a_size_is_refused(seats, least):
    with pytest.raises(InputError, match=f"Give {least} or more"):
        random_tiles(seats, least - 1, Dice(0))


def test_the_bundled_maps_are_as_fair_as_the_manual_says():
    maps = {name: parse_map(BOX.read_map(name, pytest.fail)) for name in BOX.maps}
    assert {name: (len(find(t, SPAWN)), kinds_of_spawn(t)) for name, t in maps.items()} == {
        "duel": (2, 1),
        "triad": (3, 1),
        "crossing": (4, 1),
        "wheel": (6, 1),
        "citadel": (8, 2),
    }
