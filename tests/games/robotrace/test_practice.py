import re
import sys

import pytest

from arena.core.dice import Dice
from arena.core.errors import BotError, InputError
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.course.game_utils import Map
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.practice import Direction, Model, ask, ask_mines, load, situation
from arena.games.robotrace.rules.game import RobotRace
from tests.support import ROOT

RIGHT = Direction.right
EXAMPLES = re.findall(
    r"```python\n(.*?)```", (ROOT / "docs/robotrace/practice.md").read_text("utf-8"), re.DOTALL
)


@pytest.mark.parametrize("number", [0, 1])
def test_the_examples_of_the_manual(number, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert len(EXAMPLES) == 2
    exec(EXAMPLES[number], {})


def started(seed, **settings):
    game, rules = RobotRace(), RaceSettings(width=9, height=7, density=0.2, **settings)
    race = game.start(rules, game.make_map(rules, 3, Dice(seed)), 3, Dice(seed))
    updater = StatusKeeper(race.requests()[1])
    race.play({})
    return race, updater


def comparable(status):
    rivals = [other and str(other) for other in status.others]
    return str(status), rivals, status.goldPotRemainingRounds, vars(status.params)


@pytest.mark.parametrize("seed", range(5))
def test_a_printed_map_gives_the_status_that_printed_it(seed):
    race, updater = started(seed, visibility=3)
    real = updater.update(race.requests()[1])
    drawn = situation(str(real.map), you="B", visibility=3)
    drawn.others += [None] * (3 - len(drawn.others))
    assert comparable(drawn) == comparable(real)


@pytest.mark.parametrize("seed", range(20))
def test_the_model_agrees_with_a_match_until_chance_decides(seed):
    race, updater = started(seed, visibility=9, health_per_player_crash_random=0, gold_per_round=4)
    model, dice = Model(updater.update(race.requests()[1])), Dice(seed, "moves")
    for _ in range(12):
        moves = {n: [dice.choice(list(Direction)) for _ in range(dice.below(3))] for n in range(3)}
        mines = ((dice.below(9), dice.below(7)),) * (dice.below(4) == 0)
        names = {n: tuple(move.name for move in moves[n]) for n in moves}
        race.play({n: Orders(names[n], mines * (n == 1)) for n in names})
        model.step(moves.pop(1), mines, moves)
        if any(robot.pots for robot in race.world.robots):
            break
        assert comparable(model.status()) == comparable(updater.update(race.requests()[1]))


def test_a_clone_is_independent():
    model = Model(situation("A . $ . .", gold=10, pot=50))
    twin = model.clone()
    assert twin.step([RIGHT, RIGHT]) == ["Done", "Done"]
    assert (twin.position, twin.gold) == ((2, 0), 10 - 3 + 52 + 1)
    assert (model.position, model.gold, model.pots) == ((0, 0), 10, {(2, 0): 50})


def test_the_model_knows_only_what_the_bot_knows():
    status = situation("C . # A . $", you="C", visibility=1)
    assert Model(status).step([RIGHT] * 4) == ["Done"] * 4
    assert Model(status, unknown_is_wall=True).step([RIGHT] * 2) == ["Done", "CrashWall"]
    remembered = situation("A . # . . .").map
    assert Model(status, remembered).step([RIGHT] * 2) == ["Done", "CrashWall"]
    assert Model(status, Map(6, 1)).status().player == 2
    with pytest.raises(InputError, match="player 0 is no rival in sight"):
        Model(status).step(others={0: [RIGHT]})


def test_a_mine_in_sight_lasts_as_long_as_it_can():
    model = Model(situation("A & . $"))
    assert [model.step([RIGHT]) for _ in range(3)] == [["CrashWall"], ["CrashWall"], ["Done"]]


@pytest.mark.parametrize(
    ("drawing", "details", "message"),
    [
        ("\n", {}, "is empty"),
        ("\nA.\n.x", {}, "line 3: field 2 is 'x'"),
        ("A.\n...", {}, "line 2: this row has 3 fields"),
        ("A.\n.A", {}, "line 1: robot A is drawn twice"),
        ("A.\n._", {}, "line 2: field 2 is '_'"),
        ("B$", {}, "no robot A"),
        ("A$", {"visibilty": 2}, "Did you mean 'visibility'"),
    ],
)
def test_a_bad_situation_is_refused(drawing, details, message):
    with pytest.raises(InputError, match=message):
        situation(drawing, **details)


def test_a_drawing_may_be_saved_untidily():
    assert comparable(situation("\ufeff\tA\xa0#\r\n\r\n .$ \r\n")) == comparable(
        situation("A#\n.$")
    )


def test_ask_shows_what_the_bot_did_wrong():
    class Miner:
        def set_mines(self, status):
            return [(status.others[1].gold, 0)]

        def move(self, status):
            return {100: [], 99: RIGHT}[status.gold]

    status = situation("A.B")
    status.others[1].gold = 1
    assert ask_mines(Miner(), status) == [(1, 0)]
    with pytest.raises(BotError, match="must be a list"):
        ask(Miner(), situation("A.B", gold=99))
    with pytest.raises(KeyError):
        ask(Miner(), situation("A.B", gold=5))
    with pytest.raises(InputError, match="not a bot"):
        ask(Miner, status)


def test_each_loaded_bot_has_its_own_helper_modules(tmp_path):
    for way in ("up", "down"):
        (tmp_path / way).mkdir()
        (tmp_path / way / "plan.py").write_text(f"import game_utils as g\nWAY = g.Direction.{way}")
        (tmp_path / way / "my-bot.py").write_text(
            "import plan\nclass Bot:\n def move(self, s): return [plan.WAY]\nplayers = [Bot()]"
        )
        assert ask(load(tmp_path / way / "my-bot.py"), situation("A$")) == [Direction[way]]
    assert not {"plan", "game_utils"} & sys.modules.keys()
    with pytest.raises(InputError, match="no list of players"):
        load(tmp_path / "up" / "plan.py")
    with pytest.raises(InputError, match="no such file"):
        load(tmp_path / "none.py")
