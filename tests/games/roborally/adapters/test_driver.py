"""The interface of a Python bot, and the driver that calls it."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena.core.dice import Dice
from arena.core.errors import BotError
from arena.games.roborally import bot as interface
from arena.games.roborally.adapters.driver import RallyDriver
from arena.games.roborally.bot import CARDS, Bot, Card, RobotView, Situation
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.messages import Briefing, Prompt
from arena.games.roborally.model.settings import RallySettings
from tests.support import ROOT, run_json

SCENARIO = """Name: Lane
Course:
SP1 _ _ _ _ _ R CP1
SP2 P _ _ _ _ _ _
"""
BOARD = parse_scenario(SCENARIO).board
HAND = CARDS[::10]
MOVES = [card for card in CARDS if card.action == "MOVE_1"]
LEFT = Card(70, "ROTATE_LEFT")
PAGE = (ROOT / "docs/roborally/python-bots.md").read_text("utf-8")


def robot(seat=0, position=(0, 0), facing="EAST", health=10):
    return RobotView(seat, position, facing, health, 3, 0, (0, 0), False, False, "racing")


class First(Bot):
    def program(self, situation):
        return situation.hand[: situation.picks]


def ask(bot, kind, options, picks=1, me=None, **more):
    driver = RallyDriver(bot, "mine")
    driver.answer(Briefing(0, 1, SCENARIO, "board-game"))
    return driver.answer(Prompt(kind, 1, picks, tuple(options), (me or robot(),), **more))


def returning(method, value):
    bot = First()
    setattr(bot, method, lambda *_: value)
    return bot


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.permutations(range(9)), st.sampled_from([list, tuple, iter]))
def test_cards_become_their_indices(order, kind):
    cards = kind([HAND[index] for index in order[:5]])
    assert ask(returning("program", cards), "PROGRAMMING", HAND, 5) == tuple(order[:5])


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (None, "None, not a list of cards"),
        (HAND[0], "not a list of cards"),
        ("01234", "'01234', not a list of cards"),
        (set(HAND[:5]), "not a list of cards"),
        ([0, 1, 2, 3, 4], "0 in its list, not a card of the hand"),
        ([], "0 cards, but situation.picks is 5"),
        (HAND[:6], "6 cards, but situation.picks is 5"),
        ([*HAND[:4], CARDS[1]], "the card (20, TURN_AROUND), which is not in the hand"),
        ([*HAND[:4], HAND[0]], "the card (10, TURN_AROUND) twice"),
        (iter(lambda: HAND[0], None), "twice"),
    ],
)
def test_a_bad_program_is_an_invalid_fault(value, cause):
    with pytest.raises(BotError, match=f"^program returned .*{re.escape(cause)}$") as caught:
        ask(returning("program", value), "PROGRAMMING", HAND, 5)
    assert caught.value.fault.kind == "invalid"


@pytest.mark.parametrize(
    ("method", "kind", "options", "good", "bad"),
    [
        ("power_down", "ANNOUNCE_POWER_DOWN", (True, False), np.False_, None),
        ("stay_down", "REMAIN_POWERED_DOWN", (True, False), False, "no"),
        ("spawn_field", "SPAWN_TILE", ((1, 0), (0, 1)), [0, 1], (5, 5)),
        ("spawn_field", "SPAWN_TILE", ((1, 0), (0, 1)), np.array([0, 1]), 1),
        ("spawn_direction", "SPAWN_DIRECTION", ("EAST", "WEST"), "WEST", "NORTH"),
    ],
)
def test_another_choice_must_be_an_option(method, kind, options, good, bad):
    assert ask(returning(method, good), kind, options) == (1,)
    with pytest.raises(BotError, match=re.escape(f"{method} returned {bad!r}, not one of")):
        ask(returning(method, bad), kind, options)


class Unrelated:
    program = First.program


@pytest.mark.parametrize("bot", [First(), Unrelated()])
def test_the_defaults_head_for_the_target(bot):
    assert ask(bot, "SPAWN_DIRECTION", ("NORTH", "EAST", "WEST"), me=robot(facing=None)) == (1,)
    assert ask(bot, "SPAWN_TILE", ((0, 1), (1, 0)), me=robot(position=None)) == (1,)
    assert ask(bot, "REMAIN_POWERED_DOWN", (True, False)) == (1,)


@pytest.mark.parametrize(
    ("me", "powers_down"),
    [
        (robot(health=6), False),
        (robot(health=5), True),
        (robot(position=(1, 0), health=5), False),  # it ends on the repair site
        (robot(position=(0, 1), health=5), False),  # it ends in the pit
    ],
)
def test_the_default_powers_down_if_a_register_will_be_locked(me, powers_down):
    programs = (tuple(MOVES[:5]),)
    answer = ask(First(), "ANNOUNCE_POWER_DOWN", (True, False), me=me, programs=programs)
    assert answer == (0 if powers_down else 1,)


def test_an_object_without_program_crashes_at_once():
    with pytest.raises(BotError, match="object has no method `program`") as caught:
        ask(object(), "PROGRAMMING", HAND, 5)
    assert caught.value.final


def test_after_chains_and_ends_with_the_locked_cards():
    hand, locked = tuple(MOVES[:3]), (MOVES[3], LEFT)
    start = Situation(board=BOARD, robots=(robot(health=4),), seat=0, hand=hand, locked=locked)
    first = start.after(hand[:1])
    assert (first.me.position, first.picks, first.hand) == ((1, 0), 2, hand[1:])
    end = first.after(hand[1:])
    assert (end.me.position, end.me.facing, end.picks) == ((4, 0), "NORTH", 0)
    assert end == start.after(hand) == end.after([])
    with pytest.raises(ValueError, match="too many cards: 3 for 2 open registers"):
        first.after(hand)


def test_after_moves_the_others_only_if_it_is_given_their_cards():
    start = Situation(board=BOARD, robots=(robot(), robot(1, (3, 0))), seat=0)
    assert start.after([LEFT]).robots[1].position == (3, 0)
    assert start.after([LEFT], {1: MOVES[:5]}).robots[1].position == (4, 0)


@pytest.mark.parametrize("pushing", ["board-game", "jar"])
def test_after_predicts_each_turn_of_a_real_match(pushing):
    predicted = {}

    class Predictor(First):
        def power_down(self, situation):
            outcome = situation.after(situation.programs[situation.seat], situation.programs)
            predicted[situation.turn] = [(r.position, r.facing, r.health) for r in outcome.robots]
            return False

    text = BOX.maps["sorting-office"].read_text()
    state = BOX.game.start(RallySettings(rounds=8, pushing=pushing), text, 8, Dice(1))
    drivers = [RallyDriver(Predictor(), "predictor") for _ in range(8)]
    while requests := state.requests():
        turn = state.round
        events = state.play({seat: drivers[seat].answer(ask) for seat, ask in requests.items()})
        if turn and (statuses := [e for e in events if type(e).__name__ == "Statuses"]):
            for r in statuses[5].robots:
                assert predicted[turn][r.seat] == (r.position, r.facing, r.health)
    assert len(predicted) == 8


def test_a_bot_process_imports_nothing_heavy():
    code = "import sys, arena.games.roborally.adapters.driver; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pydantic", "typer", "anyio", "yaml", "numpy", "rich"}.isdisjoint(loaded)


def test_the_manuals_bot_arrives_and_a_bad_bot_gets_a_fault():
    Path("ada.py").write_text(re.search(r"```python\n(.*?)```", PAGE, re.S)[1])
    Path("bad.py").write_text("class Bad:\n def program(self, s): return []\nplayers = [Bad()]")
    words = shlex.split(re.search(r"^arena run (.*)", PAGE, re.M)[1].replace("greedy", "bad.py"))
    ada, bad = run_json(*words, "--seed", 1, "--timeout", 30)["players"]
    assert (ada["name"], ada["score"], ada["first_faults"]) == ("Ada", 2, [])
    assert bad["faults"]["invalid"]
    assert bad["first_faults"][0]["cause"] == "program returned 0 cards, but situation.picks is 5"


def test_the_manual_names_all_that_is_public():
    members = [name for kind in (Situation, Bot) for name in vars(kind) if name[0] != "_"]
    members += [field.name for field in msgspec.structs.fields(RobotView)]
    names = {*interface.__all__, *members} - {"Bot", "name", "Direction", "Position"}
    assert [name for name in names if f"`{name}" not in PAGE] == []
