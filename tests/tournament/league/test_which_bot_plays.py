import dataclasses
import json
import shutil
from pathlib import Path, PurePosixPath

import pytest

from arena.api.match import plan_match, play
from arena.core.config import SettingOverride
from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.tournament.course.spec import quick_course
from arena.tournament.execution.pool import open_pool
from arena.tournament.league.admission import Admission
from arena.tournament.records import Origin, Submission, Team
from arena.tournament.submissions.identical import find_identical
from arena.tournament.submissions.snapshots import Source
from arena.unpacking.unpack import File
from arena.unpacking.unpacked_bot import unpack_bot

BOX = find_game("robotrace")
SNAPSHOTS = Path("snapshots")


def bot(name, first=""):
    body = f"class {name}(Player):\n    def move(self, status):\n        return []\n"
    return f"from player_base import Player\n{first}\n{body}players = [{name}()]\n"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text.encode())


def notebook(*cells):
    code = [{"cell_type": "code", "source": cell.splitlines(True)} for cell in cells]
    return json.dumps({"cells": [{"cell_type": "markdown", "source": "My bot"}, *code]})


def admission(pool, choices=None, handout=(), is_hosted=False):
    [contest] = quick_course(
        "robotrace", [], print, overrides=[SettingOverride("rounds", 1)]
    ).contests
    submissions = [
        Submission(Team(path.stem), path, Origin(str(path)), (choices or {}).get(path.stem, ""))
        for path in sorted(Path("in").iterdir())
    ]
    sources = [] if is_hosted else [[one.path for one in submissions]]
    contest = dataclasses.replace(contest, sources=sources)
    contest = dataclasses.replace(
        contest, submissions=submissions, references=[], handout=list(map(Path, handout))
    )
    return Admission(contest, SNAPSHOTS, None, pool, in_process=True)


def admit(notes=None, **options):
    with open_pool(SNAPSHOTS, 1) as pool:
        entries = admission(pool, **options).admit_all(print if notes is None else notes.append)
    return {entry.name: entry for entry in entries}


PROJECTS = {
    "in/book.ipynb": notebook(
        "%pip install x\n!ls\nimport helper", "%%bash\nls -l", "x = (7\n%len('ab'))", bot("A")
    ),
    "in/helper.py": "",
    "in/lone.py": bot("A", "import helper"),
    "in/text.py.txt": bot("A"),
    "in/package/mine/__init__.py": "from .bot import players",
    "in/package/mine/bot.py": bot("A", "from .parts.plan import x"),
    "in/package/mine/parts/plan.py": "from ..values import x",
    "in/package/mine/values.py": "x = 1",
    "in/absolute/mine/bot.py": bot("A", "from mine.values import x"),
    "in/absolute/mine/values.py": "x = 1",
    "in/top/src/bot.py": bot("A", "open('data/w.txt').close()"),
    "in/top/data/w.txt": "",
    "in/up/src/bot.py": bot("A", "open('../data/w.txt').close()"),
    "in/up/data/w.txt": "",
}


def test_projects_play_as_students_pack_them():
    write(PROJECTS | {"in/stray/plot.py": "print 'old'", "in/two/notes.txt": ""})
    for name in ("stray/bot", "two/v1", "two/v2"):
        shutil.make_archive(f"in/{name}", "gztar", "in/top")
    entries = admit()
    problems = {name: entry.problem for name, entry in entries.items() if not entry.snapshot}
    assert problems == {"two": "it holds 2 archives (v1.tar.gz, v2.tar.gz). Hand in only one."}
    assert "helper" not in entries
    assert entries["book"].played == "book.ipynb (A)"
    assert entries["stray"].snapshot == entries["top"].snapshot


def test_a_hosted_upload_is_graded_with_the_bot_that_its_verdict_named():
    write({f"in/{team}/main.py": bot("Shared") for team in "abc"} | {"in/a/old.py": bot("Old")})
    with open_pool(SNAPSHOTS, 1) as pool:
        alone = admission(pool, is_hosted=True).admit(Submission(Team("a"), Path("in/a")))
    assert admit(is_hosted=True)["a"].played == alone.played == "main.py (Shared)"


def test_arena_run_plays_them_too():
    write(PROJECTS)
    packed = shutil.make_archive("top", "zip", "in/top")
    bots = [packed, "in/book.ipynb", "in/package", "in/package/mine/bot.py"]
    plan = plan_match(BOX, bots, None, [SettingOverride("rounds", 1)], 1, print)
    assert [one.first_faults for one in play(plan, print, None).players] == [[]] * 4


def test_the_teams_own_bot_plays_and_the_others_are_named():
    given = bot("Given", "import plan")
    two = bot("Naive") + "class Best(Naive): pass\nplayers.append(Best())"
    write({"given/bot.py": given, "given/plan.py": "x = 0", "in/first.py": two})
    for team in ("own", "lazy", "tuned"):
        write({f"in/{team}/bot.py": given.replace("\n", "\r\n"), f"in/{team}/plan.py": "x = 0"})
    write({"in/own/deep/final.py": bot("Own"), "in/tuned/plan.py": "x = 1"})
    write({f"in/{team}/main.py": bot("Shared") for team in "abc"} | {"in/a/a.py": bot("A")})
    write({"in/told/bot.py": bot("Old"), "in/told/new.py": two, "in/wrong.py": two})
    choices = {"told": "new.py:1", "wrong": "wrong.py:2"}
    entries = admit(choices=choices, handout=[shutil.make_archive("given", "zip", "given")])
    assert {
        name: (one.played, *one.passed_over) for name, one in entries.items() if one.snapshot
    } == {
        "a": ("a.py (A)", "main.py: 3 teams have the same file"),
        "b": ("main.py (Shared)",),
        "c": ("main.py (Shared)",),
        "first": ("first.py (Naive)", "first.py:1 (Best): the first entry of `players` plays"),
        "own": ("deep/final.py (Own)", "bot.py: it is unchanged from the handout"),
        "told": (
            "new.py (Best)",
            "new.py:0 (Naive): another entry was chosen",
            "bot.py: the course file chooses another",
        ),
        "tuned": ("bot.py (Given)",),
    }
    assert "unchanged copy from the handout" in entries["lazy"].problem
    assert "0 or Naive, 1 or Best" in entries["wrong"].problem
    assert entries["lazy"].origin == Origin(str(Path("in/lazy")))
    with pytest.raises(InputError, match=r"chooses gone\.py, but its bots are: bot\.py, new\.py"):
        unpack_bot(Path("in/told"), BOX, choice="gone.py")


def test_a_program_keeps_its_node_modules():
    write({"js/bot.yaml": "run: node bot.js", "js/node_modules/x/bot.yaml": "", "js/bot.js": ""})
    assert PurePosixPath("node_modules/x/bot.yaml") in unpack_bot(Path("js"), BOX).files


def test_what_played_in_the_first_release_keeps_its_hash():
    code = {"bot.py": bot("A"), "env/pyvenv.cfg": ""}
    write({f"in/ada/src/{name}": text for name, text in code.items()} | {"in/ada/README": ""})
    write({"in/bob/bot.py": bot("Given"), "in/bob/own.py": bot("B"), "given.py": bot("Given")})
    earlier = {}
    for team, files in {"ada": code, "bob": {"bot.py": bot("Given"), "own.py": bot("B")}}.items():
        source = Source(
            {PurePosixPath(n): File(text.encode()) for n, text in files.items()}, "bot.py"
        )
        earlier[team] = source.freeze(SNAPSHOTS, None, 1)
        admission(None)._result_path(source.snapshot).write_text('{"problem":"","detail":""}')
    entries = admit(notes := [], handout=["given.py"])
    assert entries["ada"].snapshot == earlier["ada"]
    assert notes == ["robotrace: bob now plays own.py (B), not its earlier bot."]


def test_a_report_beside_the_bots_folder_does_not_hide_a_copy():
    reads = bot("A", "open('../data/w.txt').close()")
    for team, weights in {"a": "1", "b": "1", "c": "2"}.items():
        write({f"in/{team}/src/{team}.py": reads, f"in/{team}/data/w.txt": weights})
        write({f"in/{team}/report.pdf": team})
    snapshots = {name: entry.snapshot for name, entry in admit().items()}
    assert find_identical(snapshots, SNAPSHOTS) == [("a", "b")]
