import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from arena.core.results import distinct
from arena.core.text import last_lines, one_line, printable


@given(st.text(st.characters(exclude_categories=())), st.integers(4, 50))
def test_any_text_becomes_one_harmless_line(text, limit):
    line = one_line(text, limit)
    assert len(line) <= limit
    assert not {unicodedata.category(letter) for letter in line} & {"Cc", "Cs", "Zl", "Zp"}


def test_colours_go_and_other_controls_are_spelled_out():
    assert printable("\x1b[91mÄ\x1b[0m\r\n\tb\r\x1b[2J\u202e") == "Ä\n\tb\\r\\x1b[2J\\u202e"


def test_a_long_traceback_keeps_its_end():
    assert last_lines("first\nsecond\nthird\n", 8) == "...third"


@given(st.lists(st.sampled_from(["a", "b", "a-2", "a-3"]), max_size=8))
def test_names_become_distinct_and_each_first_holder_keeps_its_own(names):
    made = distinct(names)
    assert len(set(made)) == len(names)
    assert all(made[names.index(name)] == name for name in names)
