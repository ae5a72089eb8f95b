"""Situations from drawings, asking a bot, and the forward model."""

import random
import re
import subprocess
import sys

import pytest

from arena.core.dice import Dice
from arena.core.errors import BotError, InputError
from arena.games.skyport.bot import (
    DIRECTIONS,
    Bot,
    Droid,
    Laser,
    Mine,
    Mortar,
    Move,
    PlayerView,
    Situation,
)
from arena.games.skyport.box import BOX
from arena.games.skyport.model.events import Died
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.practice import Model, ask, situation
from tests.support import ROOT

DUEL = "R1\n. E\nS . S\nC O\n2"
SHOT = [Laser("down")]


def test_the_manuals_examples_run():
    page = (ROOT / "docs/skyport/practice.md").read_text("utf-8")
    examples = re.findall(r"```python\n(.*?)```", page, re.S)
    assert len(examples) == 3
    exec("\n".join(examples), {})


def test_a_drawing_gives_what_a_bot_receives():
    weapons = {"droid": 2, "laser": 3}
    assert situation(
        DUEL, weapons=[weapons], scores=[5, -9], resources={"C": 1}, turn=7
    ) == Situation(
        tiles=("RES", "GGO", "SCG"),
        players=(
            PlayerView(0, (0, 0), 100, 5, weapons),
            PlayerView(1, (2, 2), 100, -9, {"laser": 1, "mortar": 1}),
        ),
        resources={"R": 0, "E": 0, "C": 1},
        turn=7,
    )


@pytest.mark.parametrize(
    "drawing",
    [
        "\ufeff" + DUEL.replace("\n", " \r\n\r\n\t"),
        DUEL.lower().replace(" ", "\xa0"),
        " __/R1\\__ # me\n/G \\__/E \\\n/S \\__/G \\__/S \\\n/C \\__/O \\\n\\__/2 \\__/\n\\__/",
    ],
)
def test_a_drawing_may_be_untidy(drawing):
    assert situation(drawing) == situation(DUEL)


@pytest.mark.parametrize(
    ("drawing", "details", "message"),
    [
        ("\n1\n. X\n.", {}, "line 3: 'X' is no hex"),
        ("1\n. O2\n.", {}, "line 2: 'O2' is no hex"),
        ("1\n. .\n1", {}, "line 3: player 1 is drawn twice"),
        ("1\n. 3\n.", {}, "line 2: there is a player 3 but no player 2"),
        ("1\n. . .\n.", {}, "line 2: this row has 3 tiles"),
        ("1\n. .", {}, "line 2: the drawing ends after 2 rows"),
        ("", {}, "has no player"),
        (DUEL, {"health": [0]}, "above 0 for player 1"),
        (DUEL, {"health": 50}, "health is 50. Give a list"),
        (DUEL, {"scores": [1, 2, 3]}, "for up to 2 players"),
        (DUEL, {"weapons": [{"laser": 4, "droid": 1}]}, "levels from 1 to 3"),
        (DUEL, {"weapons": [("laser", "droid")]}, "Give two weapons"),
        (DUEL, {"resources": {"gold": 1}}, "Give counts under"),
    ],
)
def test_a_bad_situation_is_refused(drawing, details, message):
    with pytest.raises(InputError, match=message):
        situation(drawing, **details)


def test_ask_sets_the_bot_up_and_raises_a_fault():
    class Walker(Bot):
        def loadout(self, tiles):
            self.way = "down" if len(tiles) == 3 else "south"
            return "laser", "droid"

        def act(self, situation):
            return [Move(self.way)]

    assert ask(Walker(), situation(DUEL)) == [Move("down")]
    with pytest.raises(BotError, match="a direction is one of"):
        ask(Walker(), situation("1"))


@pytest.mark.parametrize("seats", [2, 3])
def test_a_model_that_knows_the_spawns_follows_a_real_match(seats):
    chance, settings = random.Random(seats), SkyportSettings(rounds=150, size=9)
    state = BOX.game.start(settings, BOX.game.make_map(settings, seats, Dice(1)), seats, Dice(1))
    state.play({})
    (turn,) = state.requests().values()
    model = Model(Situation(tiles=turn.tiles, players=turn.players))
    deaths = 0
    while state.round < 140:
        ((seat, turn),) = state.requests().items()
        now = model.situation
        assert (now.turn, now.tiles, now.players) == (turn.number, turn.tiles, turn.players)
        assert now.resources == turn.resources
        one, other = chance.choices(list(DIRECTIONS), k=2)
        last = chance.choice([Laser(other), Mortar(DIRECTIONS[other]), Droid((other,))])
        actions = Move(one), Mine(), last
        model.clone().step([Mortar((0, 0))])  # must leave no trace
        events = model.step(actions)
        assert events == state.play({seat: actions})
        deaths += sum(isinstance(event, Died) for event in events)
    assert deaths


@pytest.mark.parametrize(
    ("drawing", "spawns", "expected"),
    [(DUEL, {1: (0, 2)}, (0, 2)), ("1\nS .\n. . .\n. S\n2", {}, (1, 2)), ("1\n. .\n2", {}, (1, 1))],
)
def test_a_model_finds_a_place_to_respawn(drawing, spawns, expected):
    model = Model(situation(drawing, health=[100, 1]), spawns=spawns)
    model.step(SHOT)
    assert model.situation.me.seat == 0
    model.step(SHOT)
    me = model.situation.me
    assert (me.seat, me.position, me.health) == (1, expected, 100)


def test_a_model_takes_what_the_bot_remembers_and_no_half_turn():
    model = Model(situation("R1"), mined={(0, 0): 1})
    model.step([Mine(), Mine()])
    assert (model.situation.resources["R"], model.situation.tiles) == (1, ("G",))
    with pytest.raises(ValueError, match="began the turn"):
        Model(situation(DUEL).after([Mine()]))


def test_a_worker_can_import_it_cheaply():
    code = "import sys, arena.games.skyport.practice; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pydantic", "typer", "numpy"}.isdisjoint(loaded)
