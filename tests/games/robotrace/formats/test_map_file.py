from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core.errors import InputError
from arena.games.robotrace.box import BOX
from arena.games.robotrace.formats.map_file import parse_rows

CLEAN = "...#\n.#..\n#..."


def read(content, warn=pytest.fail):
    Path("my.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return BOX.read_map("my.dat", warn)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        "\n  ...# \n\n\t.#..\xa0\n#...\n\n\n",
        ". . . #\n. # . .\n# . . .\n",
        ".\t.\t.\t#\n.\t#\t.\t.\n#\t.\t.\t.\n",
        CLEAN.replace("...", "\u2026").encode("cp1252"),
    ],
)
def test_a_map_as_people_save_it(saved):
    assert read(saved) == CLEAN


def test_a_pot_in_the_file_is_an_empty_field_and_a_warning():
    warnings = []
    assert read("...#\n.#$.\n#..$", warnings.append) == CLEAN
    assert len(warnings) == 1
    assert warnings[0].startswith("my.dat, line 2: '$' is read as an empty field")


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (" \n", "my.dat: the map is empty"),
        ("....\n\n.._.", "my.dat, line 3: field 3 is '_'"),
        ("...\n....\n....", "my.dat, line 1: this row has 3 fields and others have 4"),
        ("." * 1001, "my.dat: the map is 1001 x 1; the limit is 1000"),
        (".\n" * 1001, "my.dat: the map is 1 x 1001; the limit is 1000"),
    ],
    ids=["empty", "bad symbol", "ragged", "wide", "tall"],
)
def test_a_bad_map_is_refused_with_its_place(saved, message):
    with pytest.raises(InputError, match=message):
        read(saved)


@given(st.text(".#$ \n\u2026", max_size=12))
def test_any_text_is_a_rectangle_or_a_refusal(text):
    try:
        rows = parse_rows(text, lambda _: None)
    except InputError:
        return
    assert len({len(row) for row in rows}) == 1
    assert parse_rows("\n".join(rows), pytest.fail) == rows
