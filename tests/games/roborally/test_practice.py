"""Drawn situations, and the forward model."""

import re
import subprocess
import sys

import pytest
from msgspec.structs import replace

from arena.core.dice import Dice
from arena.core.errors import BotError, InputError
from arena.games.roborally.adapters.driver import RallyDriver
from arena.games.roborally.bot import Bot
from arena.games.roborally.box import BOX
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.practice import Model, ask, situation
from tests.support import ROOT

SPIN = ["TURN_AROUND"] * 5


class RecordingBot(Bot):
    """Plays its first cards, never powers down, and respawns as a model does."""

    def __init__(self):
        self.seen = {}

    def program(self, situation):
        self.seen[situation.turn, "program"] = situation
        return situation.hand[: situation.picks]

    def power_down(self, situation):
        self.seen[situation.turn, "power_down"] = situation
        return False

    def spawn_field(self, situation, fields):
        return fields[0]

    def spawn_direction(self, situation, directions):
        return directions[0]


def recorded_situations(scenario, seats, rounds):
    state = BOX.game.start(RallySettings(rounds=rounds), scenario, seats, Dice(1))
    drivers = [RallyDriver(RecordingBot(), "recording") for _ in range(seats)]
    while requests := state.requests():
        state.play({seat: drivers[seat].answer(ask) for seat, ask in requests.items()})
    return [driver.bot.seen for driver in drivers]


def test_the_manuals_examples_run():
    page = (ROOT / "docs/roborally/practice.md").read_text("utf-8")
    examples = re.findall(r"```python\n(.*?)```", page, re.S)
    assert len(examples) == 3
    exec("\n".join(examples), {"__name__": "manual"})


def test_a_drawing_gives_what_a_match_gives():
    real = recorded_situations("Name: T\nCourse:\nSP1 Ce[W _ _ _] SP2\nP CP1 _", 2, 1)[0][
        1, "program"
    ]
    assert situation("1^SP1 Ce[W _ _ _] 2^SP2\nP CP1 _", hand=real.hand) == real


def test_a_drawing_may_be_saved_in_any_way():
    assert situation("\ufeff\r\n\t1>[W _ _ _]\xa0CP1 \r\n\r\n") == situation("1>_[W _ _ _] CP1")


@pytest.mark.parametrize("health", range(1, 11))
def test_the_cards_that_are_dealt_fit_the_health(health):
    seen = situation("1> CP1", health=health, seed=health)
    assert (len(seen.hand), seen.picks) == (health - 1, min(5, health - 1))
    assert set(seen.hand).isdisjoint(seen.locked)


@pytest.mark.parametrize(
    ("drawing", "details", "message"),
    [
        ("\n1> CP1\n_ Q", {}, "line 3: field 2, 'Q'"),
        ("1> CP1\n1< _", {}, "line 2: robot 1 appears twice"),
        ("1> CP1\n3< _", {}, "line 2: robot 3 comes without robot 2"),
        ("1>P CP1", {}, "line 1: robot 1 stands in a pit"),
        ("_ CP1", {}, "has no robot"),
        ("1> _", {}, "has no CP1"),
        ("", {}, "is empty"),
        ("1> CP1", {"hand": "move_1"}, "Did you mean 'MOVE_1'"),
        ("1> CP1", {"hand": "BACK"}, "hand has 1 card. Here it takes 5 to 9"),
        ("1> CP1", {"hand": "BACK " * 7}, "no further BACK"),
        ("1> CP1", {"locked": "BACK"}, "Here it takes 0"),
        ("1> CP1", {"health": 0}, "from 1 to 10"),
        ("1> CP1", {"progress": 1}, "from 0 to 0"),
        ("1> CP1", {"pushing": "rows"}, "board-game or jar"),
        ("1> CP1", {"programs": {1: SPIN}}, "a seat in programs is 1"),
        ("1> CP1", {"programs": {0: SPIN}, "hand": SPIN}, "one or the other"),
    ],
)
def test_a_bad_situation_is_refused(drawing, details, message):
    with pytest.raises(InputError, match=re.escape(message)):
        situation(drawing, **details)


def test_ask_offers_what_a_match_would_and_refuses_what_it_would():
    seen, bot = situation("2> CP1\n1> _"), RecordingBot()
    assert ask(bot, seen, "spawn_direction") == "EAST"
    assert ask(bot, seen, "spawn_field") == (1, 1)
    assert ask(bot, seen, "stay_down") is False
    with pytest.raises(InputError, match="Give programs="):
        ask(bot, seen, "power_down")
    with pytest.raises(InputError, match="'move' is not a decision"):
        ask(bot, seen, "move")
    bot.program = lambda _: []
    with pytest.raises(BotError, match="program returned 0 cards"):
        ask(bot, seen)


def test_a_model_with_everyones_cards_predicts_the_next_turn():
    predicted = []
    for seen in recorded_situations(BOX.maps["sorting-office"].read_text(), 8, 8):
        for turn in range(1, 8):
            before, real = seen.get((turn, "power_down")), seen.get((turn + 1, "program"))
            if before and real:
                model = Model(before)
                model.step(before.programs[before.seat], before.programs)
                assert model.next_turn(real.hand) == real
                predicted.append(real)
    assert any(real.locked for real in predicted)
    assert any(real.me.lives < 3 for real in predicted)


def test_locked_cards_stay_locked_and_a_power_down_frees_them():
    seen = situation("1> _ CP1", health=4, hand=SPIN[:3], locked="ROTATE_LEFT ROTATE_RIGHT")
    model = Model(seen)
    with pytest.raises(ValueError, match="phase 1 is still to be played"):
        model.next_turn()
    for card in seen.hand:
        model.step([card])
    asleep = model.clone().next_turn(seen.hand, power_down=True)
    assert (asleep.me.health, asleep.me.powered_down, asleep.hand) == (10, True, ())
    assert model.next_turn(seen.hand) == replace(
        seen, turn=2, robots=(replace(seen.me, facing="WEST"),)
    )


def test_it_imports_nothing_heavy():
    code = "import sys, arena.games.roborally.practice; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pydantic", "typer", "anyio", "yaml", "numpy", "rich"}.isdisjoint(loaded)
