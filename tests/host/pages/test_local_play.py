import dataclasses
import shlex

import pytest

from arena.core.config import set_overrides
from arena.core.registry import find_game, game_names
from arena.host.pages.local_play import run_command, shown_maps
from arena.tournament.course.spec import Contest

CONFIGS = [(game, config) for game in game_names() for config in (None, *find_game(game).configs)]


def contest_of(game, config=None, maps=(("generated", None),)):
    box = find_game(game)
    settings = dataclasses.replace(box.settings(config, []), map=None)
    return Contest(name=game, box=box, settings=settings, maps=list(maps), references=["own.py"])


@pytest.mark.parametrize(("game", "config"), CONFIGS)
def test_the_command_gives_the_courses_settings(game, config):
    contest = contest_of(game, config)
    words = shlex.split(run_command(contest))
    given = [words[number + 1] for number, word in enumerate(words) if word == "--set"]
    assert contest.box.settings(None, set_overrides(given)) == contest.settings
    assert "own.py" not in words


def test_only_a_map_that_is_not_bundled_is_downloaded():
    box = find_game("roborally")
    name, path = next(iter(box.maps.items()))
    maps = [(name, box.read_map(name, print)), (name, "changed")]
    bundled, own = shown_maps(contest_of("roborally", maps=maps))
    assert (bundled.argument, bundled.text) == (name, "")
    assert (own.argument, own.text) == (path.name, "changed")
