import csv
from pathlib import Path

import pytest

from arena.core.registry import find_game
from arena.core.settings import Settings
from arena.tournament.course.spec import Contest, Rule
from arena.tournament.records import Adjustment, Entry, Origin, Rating, Snapshot, Student, Team
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.grades import course_points, grade, write_grades
from tests.tournament.simulations import match

BUILT = Snapshot("digest", "bot.py")
RULES = [Rule("works", 1), Rule("beats", 4, "greedy", 0.7), Rule("rank", 2, rank=1)]


def result(name, ranks, matches=(), broken=(), weight=1.0):
    contest = Contest(
        name=name,
        box=find_game("robotrace"),
        settings=Settings(),
        maps=[],
        submissions=[],
        references=["greedy"],
        grading=RULES,
        weight=weight,
    )
    entries = [Entry(team, BUILT, None if team == "greedy" else Team(team)) for team in ranks]
    entries += [
        Entry(team, None, Team(team), problem="no bot in it", detail="secret") for team in broken
    ]
    ratings = [Rating(team, rank, -12.5, -20, 0, 10, False) for team, rank in ranks.items()]
    return ContestResult(contest, entries, list(matches), ratings, [])


def grades(*results):
    write_grades(Path("grades.csv"), results)
    with Path("grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def against_greedy(team, wins, ties, losses):
    return [match(greedy=2, **{team: rank}) for rank in [1] * wins + [2] * ties + [3] * losses]


def test_points_follow_the_rules_and_add_up_by_weight():
    matches = against_greedy("ada", 6, 2, 2) + against_greedy("bo", 6, 1, 3)
    rows = grades(
        result("race", {"greedy": 1, "ada": 2, "bo": 3}, matches, broken=["cy"]),
        result("sky", {"bo": 1, "di": 1, "greedy": 3}, weight=0.5),
    )
    assert {name: (r["race points"], r["sky points"], r["total"]) for name, r in rows.items()} == {
        "ada": ("7", "0", "7"),
        "bo": ("1", "3", "2.5"),
        "cy": ("0", "0", "0"),
        "di": ("0", "3", "1.5"),
    }
    ada = rows["ada"]
    assert (ada["race rank"], ada["race team rank"], ada["race rating"]) == ("2", "1", "-12.5")
    assert (ada["race wins against greedy"], ada["race share against greedy"]) == ("6", "0.7")
    assert (ada["race note"], ada["sky note"]) == ("", "no submission")
    assert (rows["cy"]["race note"], rows["cy"]["race rank"]) == ("broken: no bot in it", "")
    assert rows["di"]["sky note"] == "never met greedy"


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "007", "1e5", "3-4"])
def test_a_name_that_a_spreadsheet_would_change_stays_text(name):
    [(cell, row)] = grades(result("=game", {name: 1})).items()
    assert cell == f"'{name}"
    assert row["'=game rank"] == "1"


@pytest.mark.parametrize("name", ["Zoë Åsen", 'a,"b";c', "20261234", "7", "3 bots"])
def test_other_names_are_kept(name):
    assert list(grades(result("race", {name: 1}))) == [name]
    assert Path("grades.csv").read_bytes().startswith(b'\xef\xbb\xbf"name",')


def test_grades_are_values_before_they_are_a_file():
    race = result("race", {"greedy": 1, "=bo": 2}, broken=["Al"], weight=0.5)
    bo, al = grade([race, result("sky", {"=bo": 1})])
    assert (bo.team, [one["points"] for one in bo.contests], bo.total) == (Team("=bo"), [3, 3], 4.5)
    assert (al.team, al.contests[1]["note"], al.total) == (Team("Al"), "no submission", 0)


def test_adjustments_change_the_points_and_give_their_reason():
    race, sky = result("race", {"ada": 1}, broken=["cy"]), result("sky", {}, weight=2)
    race.contest.adjustments.update(
        ada=Adjustment(-1, "late", True), cy=Adjustment(2, "ill", False)
    )
    sky.contest.adjustments.update(cy=Adjustment(1, "shown in class", False))
    rows = grades(race, sky)
    assert (rows["ada"]["total"], rows["cy"]["total"]) == ("2", "4")
    assert rows["ada"]["race note"].endswith("points changed by -1: late")
    assert rows["cy"]["race note"] == "broken: no bot in it; points set to 2: ill"
    assert [one.points for one in course_points([race, sky]).contests["race"]] == [2, 4]


def test_a_row_says_who_handed_in_what():
    race = result("race", {})
    team, origin = Team("a", (Student("Al", "al@x.edu"),)), Origin("x.zip", id="7", is_late=True)
    race.entries.append(Entry("a", BUILT, team, "", "", origin, "=a.py", ("b.py", "c.py")))
    row = grades(race)["a"]
    keys = ["race id", "race source", "race late", "race played", "race passed over", "members"]
    assert [row[key] for key in keys] == [
        "7",
        "x.zip",
        "yes",
        "'=a.py",
        "b.py; c.py",
        "Al (al@x.edu)",
    ]


def test_a_deduction_stops_at_zero():
    race = result("race", {"ada": 1}, broken=["cy"])
    race.contest.adjustments.update(dict.fromkeys(["ada", "cy"], Adjustment(-5, "late", True)))
    rows = grades(race)
    assert (rows["ada"]["total"], rows["cy"]["total"]) == ("0", "0")
    assert rows["ada"]["race note"].endswith("points changed by -5, but not below 0: late")


def test_the_columns_of_the_first_release_keep_their_positions():
    against = [f"{what} against greedy" for what in ("wins", "ties", "matches", "share")]
    keys = ["rank", "rating", "low", "high", "matches", "team rank", *against, "points", "note"]
    first = ["name", *(f"{contest} {key}" for contest in "ab" for key in keys), "total"]
    rows = grades(*(result(contest, {"ada": 1, "greedy": 2}) for contest in "ab"))
    assert list(rows["ada"])[: len(first)] == first
