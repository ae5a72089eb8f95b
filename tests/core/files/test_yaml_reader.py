from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.yaml_reader import parse_mapping, read_flat_mapping, read_nested_mapping


def test_values_stay_text_and_keep_their_lines():
    assert parse_mapping("a: no\n\nb: [010, ~]\nc: {d: 'null'}\ne: !!python/name:os.getcwd x") == [
        ("a", "no", 1),
        ("b", ["010", None], 3),
        ("c", {"d": "null"}, 4),
        ("e", "x", 5),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\n---\nb: 2", "line 3: a second YAML document"),
        ("a:1", "line 1: expected lines of the form 'key: value'"),
        ("a: 1\n[b]: 2", "line 2: a key must be a plain name"),
        ("a:\n  b: 1\n  b: 2", "line 3: 'b' is already set in line 2"),
        ("a: 1\nb: 'open", "line 2: not valid YAML"),
        ("a: *nowhere", "line 1: not valid YAML"),
        ("a: \x07", "control character"),
    ],
)
def test_a_bad_mapping_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_mapping(text)


def test_depth_is_limited():
    def nested(levels):
        return "a: " + "[" * (levels - 1) + "]" * (levels - 1)

    assert len(parse_mapping(nested(limits.YAML_DEPTH))) == 1
    for levels in (limits.YAML_DEPTH + 1, 100_000):
        with pytest.raises(InputError, match=r"line 1: .*nest"):  # libyaml may refuse it first
            parse_mapping(nested(levels))


def test_aliases_are_limited_and_never_expanded():
    lines = ["k0: &k0 [x]", *(f"k{n + 1}: &k{n + 1} [*k{n}, *k{n}]" for n in range(51))]
    left, right = parse_mapping("\n".join(lines[:-1]))[-1].value
    assert left is right
    with pytest.raises(InputError, match="line 52: more than 100 aliases"):
        parse_mapping("\n".join(lines))


def test_an_alias_cannot_form_a_loop():
    assert parse_mapping("a: &a [*a]")[0].value == [None]


def test_size_is_limited():
    Path("big.yaml").write_text("#" * (limits.YAML_BYTES + 1))
    with pytest.raises(InputError, match="is larger than the limit of 256 KB"):
        read_flat_mapping(Path("big.yaml"))


@given(
    st.lists(st.sampled_from([*"a:-[]{}'\"#!|>?,% \n\t", ": ", "&a ", "*a", "---"]), max_size=15)
)
def test_any_text_is_read_as_a_mapping_or_refused(pieces):
    text = "".join(pieces)
    try:
        entries = parse_mapping(text)
    except InputError:
        return
    assert all(1 <= entry.line <= text.count("\n") + 1 for entry in entries)


def nested(text):
    Path("a.yaml").write_text(text)
    return read_nested_mapping(Path("a.yaml"), ["games"])


def test_merged_keys_keep_their_lines_and_give_way_to_own_keys():
    [games] = nested("x: &x {a: 1, b: 2}\ngames:\n  one: &one {<<: *x, a: 3}\n  two: {<<: *one}")
    assert [one.value for one in games.value] == 2 * [[("a", "3", 3), ("b", "2", 1)]]


def test_merges_of_merges_do_not_multiply_the_work():
    lines = [f"k{n + 1}: &k{n + 1} {{<<: [*k{n}, *k{n}]}}" for n in range(limits.YAML_ALIASES // 2)]
    [last] = nested("\n".join(["k0: &k0 {a: 1}", *lines]))
    assert last.value == [("a", "1", 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: &a {<<: *a}", "into itself"),
        ("a: {<<: base}", "needs a block"),
        ("a: &a {b: 1}\nc: {<<: *a, <<: *a}", "is there twice"),
        ("a: [{works: yes, points: 2,5}]", "a comma ends the value, so 'points: 2,5' is split"),
        ("a: {share: 62,5%, points: 1}", "'share: 62,5%' is split"),
        ("a: {<<: {matches: 1,000}}", "'matches: 1,000' is split"),
    ],
)
def test_a_wrong_merge_or_a_split_number_is_named(text, message):
    with pytest.raises(InputError, match=message):
        nested(text)


def test_only_a_template_is_left_out():
    text = "x: &x {a: 1}\ngames: &games {<<: *x}\nother: {<<: *games}\ntitel: *x"
    assert [entry.key for entry in nested(text)] == ["games", "other", "titel"]
