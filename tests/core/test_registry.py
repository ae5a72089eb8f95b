"""The defaults that a game gets for the parts that it does not supply."""

from pathlib import Path

import pytest

from arena.authoring import Game, GameBox, InputError
from arena.core.bots.lookup import find_bots


class Duel(Game):
    name, seats, request_type, start = "duel", range(2, 3), int, None


@pytest.mark.parametrize(("bundled", "seated"), [("a", "aa"), ("ab", "ab"), ("abc", "ab")])
def test_as_many_bundled_bots_play_as_fit(bundled, seated):
    box = GameBox(game=Duel(), bots={name: Path(f"{name}.py") for name in bundled})
    assert [bot.name for bot in find_bots([], box, pytest.fail)] == list(seated)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda box: find_bots([], box, pytest.fail), "Name some with --bots"),
        (lambda box: box.check_seats(3), "is for 2 bots, not 3"),
        (lambda box: box.read_map("maze", pytest.fail), "bundles none"),
        (lambda box: box.read_map(__file__, pytest.fail), "is played without a map"),
    ],
)
def test_what_a_bare_game_lacks_is_refused_clearly(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt(GameBox(game=Duel()))
