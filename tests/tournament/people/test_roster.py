from pathlib import Path

import openpyxl
import pytest

from arena.core.errors import InputError
from arena.tournament.people.roster import join, read_roster
from arena.tournament.records import Origin, Student, Submission, Team

TYPED = "name,email,team\nAda Lovelace,ada@x.edu,Rocket\nJörg Müller,jm@x.edu,rocket\nCy Young,,\n"
TEAMS = {"Rocket": ["Ada Lovelace", "Jörg Müller"], "Cy Young": ["Cy Young"]}


def roster(text, encoding="utf-8"):
    Path("roster.csv").write_bytes(text.encode(encoding))
    return read_roster(Path("roster.csv"), pytest.fail)


def members(teams):
    return {team.name: [one.name for one in team.members] for team in teams}


def work(name, **known):
    origin = Origin(students=(Student(name, **known),)) if known else Origin()
    return Submission(Team(name), Path(name), origin)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_roster_is_read_as_people_save_it(encoding, separator):
    text = "Robots, winter term\n\n" + TYPED.replace(",", separator).replace("email", "E-Mail")
    text += "-----\nTotal\n"
    assert members(roster(text.replace("\n", "\r\n"), encoding).teams) == TEAMS


def test_a_workbook_is_a_roster():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Class")
    for line in TYPED.splitlines():
        sheet.append(line.split(","))
    book.save("roster.xlsx")
    assert members(read_roster(Path("roster.xlsx"), pytest.fail).teams) == TEAMS


def test_staff_are_in_no_team():
    read = roster("Vorname;Name;Rolle\nAda;Lovelace;\nBo;Diddley;Staff\n")
    assert members(read.teams) == {"Ada Lovelace": ["Ada Lovelace"]}
    assert read.staff == (Student("Bo Diddley"),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no heading"),
        ("name,email\n", "no students"),
        ("name\nAda\nAda\n", "rows 2 and 3"),
        (TYPED + "Ada Lovelace,ada@x.edu,Other\n", "rows 2 and 5"),
        ("PK\3\4", "not an Excel workbook"),
    ],
)
def test_a_bad_roster_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        roster(text)


@pytest.mark.parametrize("name", ["muellerjoerg", "Muller, Jorg", "JM@x.edu", "ROCKET"])
def test_a_submission_gets_its_team(name):
    joined = join(roster(TYPED), [work(name), work("stranger")])
    assert [one.team.name for one in joined.submissions] == ["Rocket", "stranger"]
    assert [team.name for team in joined.missing] == ["Cy Young"]
    assert joined.unclaimed == [work("stranger")]


def test_two_submissions_of_one_team_both_play_with_a_note():
    joined = join(roster(TYPED), [work("Ada Lovelace"), work("Jörg Müller")])
    names = [one.team.name for one in joined.submissions]
    assert names == ["Rocket (Ada Lovelace)", "Rocket (Jörg Müller)"]
    assert "Rocket handed in 2 times" in joined.notes[0]


def test_namesakes_are_told_apart_by_id_and_never_by_name():
    read = roster("name,id\nLi Wei,1\nLi Wei,2\n")
    assert roster("name,id\nLi Wei,2\nLi Wei,1\n").teams == read.teams[::-1]
    assert join(read, [work("Li Wei", id="2")]).submissions[0].team == read.teams[1]
    unclear = join(read, [work("Li Wei", id="77")])
    assert len(unclear.unclaimed) == 1
    assert "Li Wei (1) or Li Wei (2)" in unclear.notes[0]


def test_an_id_of_another_kind_does_not_match():
    read = roster("name,id\nAda Lovelace,1\nBo Diddley,2\n")
    assert join(read, [work("Bo Diddley", id="1")]).submissions[0].team.name == "Bo Diddley"


def test_a_namesake_with_another_address_does_not_take_the_team():
    [stranger] = join(roster("name,email\nAda,a@x.edu\n"), [work("Ada", email="b@x.edu")]).unclaimed
    assert stranger.team.name != "Ada"
