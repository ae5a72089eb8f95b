import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import InputError
from arena.games.skyport.box import BOX
from arena.games.skyport.formats.map_file import MAX_SIZE, map_text, parse_map
from arena.games.skyport.model.settings import SkyportSettings
from tests.games.skyport.contract import random_answer
from tests.support import CASES

CLEAN = r"""players 2
size 3
description "Größe 3"
       __
    __/G \__
 __/R \__/E \__
/S \__/O \__/S \
\__/C \__/V \__/
   \__/G \__/
      \__/
"""
TILES = ("GES", "ROV", "SCG")
REAL_MAPS = sorted((CASES.parent / "maps" / "skyport").rglob("*.skyportmap"))


def read(content):
    Path("my.skyportmap").write_bytes(content if isinstance(content, bytes) else content.encode())
    return parse_map(BOX.read_map("my.skyportmap", pytest.fail))


def test_a_map_is_written_as_it_is_drawn():
    assert map_text(TILES, "Größe 3") == CLEAN


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace('"', "\u201d").encode("cp1252"),
        "\n\n" + CLEAN.replace("\n", " \n\n\t"),
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace("players 2", "players 7"),
        CLEAN.replace("size 3", "size 3\t  # from the top"),
        CLEAN.replace("size 3", "Size: 3"),
        CLEAN.replace("Größe", "size 9 #"),
        "# size 5\n" + CLEAN + "# the end",
        CLEAN.lower(),
        CLEAN.upper(),
        "size 3\nG\nRE\nSOS\nCV\nG",
    ],
    ids=lambda _: "",
)
def test_a_map_as_people_save_it(saved):
    assert read(saved) == TILES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (CLEAN, " \n", ": the map is empty"),
        ("size 3\n", "", ", line 4: this is no header line, and no size is given yet"),
        ("size 3", "size three", ", line 2: the size is 'three'"),
        ("size 3", "size", ", line 2: the size is ''"),
        ("size 3", "size 0", ", line 2: the size is '0'"),
        ("size 3", "size 101", ", line 2: the size is '101'. .* from 1 to 100"),
        ("size 3", "size " + "9" * 5000, ", line 2: the size is '999"),
        ("size 3", "size 4", ", line 8: this row has 2 tiles, but row 4 of a map of size 4 has 4"),
        ("/O ", "/0 ", ", line 7: hex 2 is '0'"),
        ("/O ", "/ß ", ", line 7: hex 2 is 'ß'"),
        ("/O ", "/  ", ", line 7: this row has 2 tiles"),
        ("   \\__/G \\__/\n", "", ", line 8: the drawing ends after 4 rows, but size 3 needs 5"),
        ("      \\__/\n", "G", ", line 10: a map of size 3 ends after 5 rows"),
        ("/S", "/G", ": the map has no spawn tile"),
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_map_is_refused_with_its_place(old, new, message):
    with pytest.raises(InputError, match=f"^my.skyportmap{message}"):
        read(CLEAN.replace(old, new))


@pytest.mark.parametrize("size", [1, 2, 7, MAX_SIZE])
def test_a_written_map_reads_back(size):
    letters = "S" + "".join(random.Random(size).choices("GRECSVO", k=size * size - 1))
    tiles = tuple(letters[j * size : (j + 1) * size] for j in range(size))
    assert parse_map(map_text(tiles)) == tiles


@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text("GSx3 #\n\\", max_size=3))
def test_a_damaged_map_is_a_square_or_a_refusal(start, length, patch):
    try:
        tiles = parse_map(CLEAN[:start] + patch + CLEAN[start + length :])
    except InputError:
        return
    assert {len(row) for row in tiles} == {len(tiles)}
    assert parse_map(map_text(tiles)) == tiles


@pytest.mark.parametrize("path", [*BOX.maps.values(), *REAL_MAPS], ids=lambda path: path.stem)
def test_a_real_map_plays_with_every_spawn_taken(path):
    seats = "".join(path.read_text("utf-8").split("\n")[3:]).count("S")
    if not seats:
        with pytest.raises(InputError, match="no spawn tile"):
            BOX.read_map(str(path), pytest.fail)
        return
    state = BOX.start(SkyportSettings(rounds=5), BOX.read_map(str(path), pytest.fail), seats, 1)
    chance = random.Random(1)
    while requests := state.requests():
        state.play({seat: random_answer(ask, chance) for seat, ask in requests.items()})
    assert (state.round, len({player.spawn for player in state.frame().players})) == (5, seats)
