"""The bundled bots. `benchmarks/ladder.py` measures them over more matches."""

import itertools
import random
import runpy

import pytest
from msgspec.structs import replace

from arena.core.dice import Dice
from arena.games.roborally.adapters.driver import RallyDriver
from arena.games.roborally.bot import CARDS, DIRECTIONS
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.practice import ask, situation

SPIN = {0: ["TURN_AROUND"] * 5}


@pytest.fixture(autouse=True)
def _siblings(monkeypatch):
    monkeypatch.syspath_prepend(BOX.bots["champion"].parent)
    monkeypatch.setattr("sys.dont_write_bytecode", True)


def load(name):
    return runpy.run_path(str(BOX.bots[name]))["players"][0]


def race(scenario, bots, seed, until=lambda world: False):
    random.seed(seed)
    state = BOX.game.start(RallySettings(), BOX.maps[scenario].read_text(), len(bots), Dice(seed))
    drivers = [RallyDriver(load(bot), bot) for bot in bots]
    while (requests := state.requests()) and not until(state.world):
        state.play({seat: drivers[seat].answer(ask) for seat, ask in requests.items()})
    return state


@pytest.mark.parametrize("name", BOX.maps)
def test_the_champion_finishes_each_scenario(name):
    assert race(name, ["champion"], 1).frame().robots[0].status == "arrived"


@pytest.mark.parametrize(("lower", "upper"), list(itertools.pairwise(BOX.bots)))
def test_each_bot_beats_the_one_below(lower, upper):
    wins = 0
    for seed, order in itertools.product(range(4), (1, -1)):
        state = race("first-lap", [upper, lower][::order], seed, lambda world: world.arrivals)
        high, low = state.standings()[::order]
        wins += high.rank < low.rank
    assert wins >= 6


def test_the_champions_tables_agree_with_the_rules():
    from navigation.track import ACTIONS, Track

    board = parse_scenario(BOX.maps["meltdown"].read_text()).board
    track, dice, blank = Track(board), random.Random(0), situation("1> CP1")
    ends, damage = track.moves(range(2))
    fields = [position for position in board if not board[position].pit]
    for _ in range(2000):
        position, facing, phase = dice.choice(fields), dice.randrange(4), dice.randrange(4)
        card = dice.choice(CARDS)
        if position == board.checkpoints[0]:
            continue
        me = replace(blank.me, position=position, facing=DIRECTIONS[facing])
        end = replace(blank, board=board, robots=(me,), phase=phase + 1).after([card]).me
        move = phase, ACTIONS.index(card.action), track.pose(position, facing)
        pose = track.pose(end.position, DIRECTIONS.index(end.facing))
        assert ends[move] == end.progress * track.poses + pose
        assert not end.position or damage[move] == 10 - end.health


def test_the_champion_finishes_on_its_fastest_card():
    seen = situation("1> _ CP1", hand="MOVE_1 MOVE_1 ROTATE_LEFT ROTATE_LEFT TURN_AROUND")
    assert ask(load("champion"), seen)[:2] == sorted(seen.hand[:2])


@pytest.mark.parametrize(
    ("row", "health", "powers_down"),
    [
        ("1> _ _", 4, True),
        ("1> _ _", 9, False),
        ("1>Ce[_ _ _ W] Ce Ce Ce Ce Ce Ce P", 4, False),  # it would sleep its way into the pit
    ],
)
def test_the_champion_powers_down_when_it_is_hurt_and_safe(row, health, powers_down):
    width = len(situation(f"{row} CP1").board.fields) - 1
    drawing = "\n".join([row, *["_ " * width] * 8, "CP1" + " _" * (width - 1)])
    seen = situation(drawing, health=health, lives=0, programs=SPIN)
    assert ask(load("champion"), seen, "power_down") is powers_down


def test_the_champion_answers_where_no_way_leads_to_the_checkpoint():
    seen = situation("1> _ CP1[W W W W]", health=3)
    assert len(ask(load("champion"), seen)) == 2
