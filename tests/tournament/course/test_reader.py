import random
import shutil
from pathlib import Path

import pytest

from arena.core.errors import InputError
from arena.tournament.course.reader import read_course
from arena.tournament.course.spec import Rule, quick_course
from arena.tournament.submissions.team_names import name_teams
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import ROOT

SAMPLE = ROOT / "tests/samples/course-v1"
TEXT = (SAMPLE / "course.yaml").read_text("utf-8")


def read(text, encoding="utf-8"):
    shutil.copytree(SAMPLE / "handed-in", "handed-in", dirs_exist_ok=True)
    Path("course.yaml").write_bytes(text.encode(encoding))
    return read_course(Path("course.yaml"), print)


def test_the_sample_of_version_1():
    course = read(TEXT)
    race, skyport = course.contests
    assert (course.title, course.sandbox, course.seed) == ("Künstliche Intelligenz", "required", 7)
    assert (race.name, race.box.game.name, race.weight) == ("race", "robotrace", 1.5)
    assert (race.settings.rounds, race.settings.width) == (50, 35)
    assert [(name, bool(text)) for name, text in race.maps] == [("plaza", 1), ("generated", 0)]
    assert (race.format, race.swiss_rounds, race.seats) == ("swiss", 4, 3)
    assert (race.matches, race.final, race.limits) == (60, 2, SandboxLimits(memory_mb=300))
    assert race.grading == [
        Rule("works", 2),
        Rule("beats", 3.5, reference="greedy", share=0.7),
        Rule("rank", 1, rank=3),
    ]
    assert race.sources == skyport.sources == [[Path("handed-in/ada.py")]]
    assert (skyport.format, skyport.seats, skyport.final) == ("round-robin", 2, 0)


def test_the_example_names_every_game():
    course = read_course(ROOT / "configs/course.yaml", print)
    assert [contest.name for contest in course.contests] == ["robotrace", "roborally", "skyport"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT.replace("\n", " \r\n"), "utf-16"),
        (TEXT.replace("handed-in/", "handed-in\\"), "cp1252"),
        (TEXT.replace("  ", "\t").replace("\t" * 4, "\t\t\t  ").replace(": ", ":\t"), "utf-8-sig"),
        (TEXT.replace("swiss_rounds", "Swiss Rounds").replace("70%", "\u201c70 %\u201d"), "utf-8"),
    ],
    ids=["utf-16", "windows", "tabs", "word-processor"],
)
def test_a_file_as_people_save_it(text, encoding):
    assert read(text, encoding) == read(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("version: 1", "version: 2\nterm: 1", 1, "Upgrade"),
        ("required", "yes", 3, "'required', 'auto' or 'off'"),
        ("game: robotrace", "game: robotrase", 7, "Did you mean 'robotrace'"),
        ("s: handed-in\n", "s: nowhere\n", 8, "no submissions at 'nowhere'"),
        ("random,", "randon,", 9, "Did you mean 'random'"),
        ("assignment", "asignment", 10, "Did you mean"),
        ("rounds: 50", "rouns: 50", 12, "nearest is 'rounds'"),
        ("- plaza", "- plaze", 15, "Did you mean 'plaza'"),
        ("format: swiss", "format: round robin", 18, "needs 'format: swiss'"),
        ("seats: 3", "seats: 1", 19, "greater than or equal to 2"),
        ("    matches", "   matches", 20, "indent"),
        ("matches: 60", "matches: 1.000", 20, "digits alone"),
        ("final: 2", "finale: 2", 21, "Did you mean 'final'"),
        ("1.5", "nan", 22, "weight cannot be"),
        ("beats: greedy", "beats: smart", 27, "not a reference bot"),
        ("70%", "70", 28, "Write 70%"),
        ("rank: 3,", "rank: 3, works: yes,", 30, "one of"),
        ("*.py", "*.py\n    maps: duel\n    seats: 3", 33, "3"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, line, words):
    with pytest.raises(InputError, match=words) as raised:
        read(TEXT.replace(old, new))
    assert (raised.value.file, raised.value.line) == (Path("course.yaml"), line)


@pytest.mark.parametrize("number", range(0, TEXT.count("\n"), 2))
def test_any_value_is_read_or_refused_with_its_place(number):
    value = random.Random(number).choice(["", "[]", "{}", "[[a]]", "{a: b}", "[~]", "&a [*a]"])
    lines = TEXT.splitlines()
    lines[number] = f"{lines[number].partition(':')[0]}: {value}"
    try:
        assert read("\n".join(lines)).contests
    except InputError as error:
        assert error.file == Path("course.yaml") and error.line


def test_the_quick_form_skips_helpers_and_takes_bundled_bots_for_references():
    Path("ada.py").write_text("players = []")
    Path("helper.py").write_text("x = 1")
    Path("bob.zip").touch()
    [contest] = quick_course("skyport", ["*.py", "bob.zip", "greedy"], print, matches="8").contests
    assert [one.path for one in contest.submissions] == [Path("ada.py"), Path("bob.zip")]
    assert (contest.references, contest.matches) == (["greedy"], 8)
    with pytest.raises(InputError, match="at least 2 bots"):
        quick_course("skyport", ["ada.py"], print)


def test_entries_are_named_after_what_was_handed_in():
    given = ["greedy.py", "Zoe\u0308_42_assignsubmission_file_", "a/bot.py", "b/bot.py", "x.py:1"]
    names = [one.team.name for one in name_teams(["greedy"], [Path(name) for name in given])]
    assert names == ["greedy-2", "Zoë", "a", "b", "x-1"]
