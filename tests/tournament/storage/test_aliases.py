import pytest

from arena.core.errors import InputError
from arena.tournament.storage.aliases import aliases_for
from arena.tournament.storage.output_dir import OutputDir


def output_in(folder):
    output = OutputDir(folder)
    output.private.mkdir(parents=True)
    return output


def test_aliases_are_distinct_and_stay_when_teams_come_and_go(tmp_path):
    output, teams = output_in(tmp_path), [f"team-{number}" for number in range(2000)]
    first = aliases_for(teams[:10], output)
    others = aliases_for(teams[10:], output)
    assert aliases_for(teams, output) == first | others
    assert len(set((first | others).values())) == len(teams)


def test_an_alias_does_not_follow_from_the_name(tmp_path):
    one, other = (aliases_for("abcdef", output_in(tmp_path / name)) for name in "12")
    assert one != other


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "is damaged"),
        ('{"version": 2}', "Upgrade the arena"),
        ('{"version": 1, "aliases": {"a": "x", "b": "x"}}', "two teams have the same"),
    ],
)
def test_a_list_that_cannot_be_used_is_not_replaced(tmp_path, content, message):
    output = output_in(tmp_path)
    output.aliases.write_text(content)
    with pytest.raises(InputError, match=message):
        aliases_for(["ada"], output)
    assert output.aliases.read_text() == content
