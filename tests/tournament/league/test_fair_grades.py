"""Forfeits, identical teams, rules versions and old folders, in whole tournaments."""

import contextlib
import csv
import shutil
import sqlite3
from pathlib import Path

import pytest
from msgspec.structs import replace

from arena.cli.progress import Meter
from arena.core.registry import find_game
from arena.tournament.course.reader import read_course
from arena.tournament.league.run_course import run_course
from arena.tournament.pairing.knockout import play_knockout, qualified
from arena.tournament.pairing.schedule import Scheduler
from arena.tournament.pairing.swiss import play_swiss
from tests.tournament.simulations import match

OUT = Path("out")
COURSE = """
sandbox: off
games:
  robotrace:
    submissions: teams
    references: [random]
    settings: {rounds: 6}
    maps: [duel]
    matches: 1
    grading:
      - {works: yes, points: 4}
      - {beats: random, share: 50%, points: 2}
      - {rank: 1, points: 1}
"""
BOT = """
from player_base import Player

class Bot(Player):
    calls = 0

    def move(self, status):
        self.calls += 1
        return {}

players = [Bot()]
"""
# Version 1 had none of these columns, and kept the game's own rank.
BACK_TO_VERSION_1 = """
UPDATE seats SET rank = game_rank;
ALTER TABLE seats DROP game_rank; ALTER TABLE seats DROP forfeit;
ALTER TABLE seats DROP cpu_seconds;
ALTER TABLE matches DROP sandboxed; ALTER TABLE matches DROP migrated;
PRAGMA user_version = 1;
"""


def run(**teams):
    Path("teams").mkdir(exist_ok=True)
    for name, answer in teams.items():
        Path(f"teams/{name}.py").write_text(BOT.format(answer))
    Path("course.yaml").write_text(COURSE)
    meter, course = Meter(), read_course(Path("course.yaml"), print)
    [result] = run_course(course, OUT, print, meter, workers=1, in_process=True).results
    return result, meter.fresh


def database():
    return contextlib.closing(sqlite3.connect(OUT / "private/results.sqlite"))


def grades(*columns):
    rows = csv.DictReader((OUT / "grades.csv").read_text("utf-8-sig").splitlines())
    return {row["name"]: [row[f"robotrace {column}"] for column in columns] for row in rows}


def test_giving_up_earns_nothing_and_identical_teams_earn_the_same():
    result, _ = run(nora="[]", omar="[]", quitter="[] if self.calls == 1 else 1 / 0")
    columns = "points", "team rank", "forfeits", "matches with faults", "note"
    expected = {
        "nora": ["7", "1", "0", "0", "same content as omar, and graded together"],
        "omar": ["7", "1", "0", "0", "same content as nora, and graded together"],
        "quitter": ["0", "2", "6", "6", "does not work: forfeited 6 of 6 matches"],
    }
    assert grades(*columns) == expected
    assert result.identical == [("nora", "omar")]
    assert result.record("omar", "random").matches == 4
    assert result.ratings[-1].name == "quitter"
    feedback = next(OUT.glob("private/feedback/quitter*")).read_text("utf-8")
    assert "forfeited 6 of 6" in feedback and "CPU time per match" in feedback
    page = next(OUT.glob("site/contests/*/quitter*")).read_text("utf-8")
    assert page.count(">forfeit<") == 6 and 'id="cpu"' in page
    assert "same content" not in (OUT / "index.html").read_text("utf-8")

    query = (
        "SELECT key, seat, rank, game_rank, forfeit, sandboxed FROM matches JOIN seats USING (key)"
    )
    with database() as stored:
        rows = set(stored.execute(query))
    assert (2, 1, 1, 0) in {row[2:] for row in rows}
    for has_replays in True, False:
        with database() as stored:
            stored.executescript(BACK_TO_VERSION_1)
            if has_replays:  # the counts alone would now hide every forfeit
                stored.executescript("UPDATE seats SET decisions = 100")
            else:
                stored.executescript("UPDATE seats SET decisions = 6")
                shutil.rmtree(OUT / "private/replays")
        assert run()[1] == 0
        assert grades(*columns) == expected
        assert grades("cpu seconds per match")["nora"] == [""]
        with database() as stored:
            assert set(stored.execute(query)) == rows


def test_a_raised_rules_version_plays_the_matches_again(monkeypatch):
    assert [run(ada="[]")[1], run()[1]] == [2, 0]
    game = type(find_game("robotrace").game)
    monkeypatch.setattr(game, "rules_version", game.rules_version + 1)
    assert run()[1] == 2


def played(names, seed=0, migrated=False, identical=()):
    """The game ranks bots by their names, but `a` always forfeits."""
    by_game = sorted(names)
    order = sorted(names, key=lambda name: (name == "a", name))
    record = match(seed, **{name: 1 + order.index(name) for name in names})
    seats = tuple(
        replace(
            seat,
            game_rank=1 + by_game.index(seat.name),
            forfeit=seat.name == "a",
            identical=identical if seat.name in identical else (),
        )
        for seat in record.seats
    )
    return replace(record, seats=seats, migrated=migrated)


@pytest.mark.parametrize(
    ("migrated", "best", "winner", "rival"), [(False, "bd", "b", "d"), (True, "ab", "a", "c")]
)
def test_only_migrated_results_keep_their_pairings(migrated, best, winner, rival):
    def play(schedule):
        return [played(one.names, one.seed, migrated) for one in schedule]

    pairs = "ab", "ac", "ad", "bc", "bd", "cd"
    league = [played(pair, 0, migrated, identical=("b", "c")) for pair in pairs]
    assert qualified(list("abcd"), league, frozenset(), 2) == list(best)

    scheduler = Scheduler(1, "contest", 1)
    [final], _ = play_knockout(["a", "b"], scheduler, play)
    assert final.winner == winner

    swiss = play_swiss(list("abcd"), [("a", "b"), ("c", "d")], 2, 1, scheduler, play)
    assert {"a", rival} in [{seat.name for seat in one.seats} for one in swiss[4:]]
