"""Reads downloads and folders as hand-ins. No bot is started."""

import shutil
import tempfile
from pathlib import Path

import pytest

from arena.core import limits
from arena.core.errors import InputError
from arena.tournament.downloads.sources import SourceReader
from tests.tournament.downloads import samples
from tests.tournament.downloads.samples import BUILDERS, CLASS, NORA, OMAR, PIA, bot, save

BOT = bot("# a bot")


def read(*sources, platform=""):
    """The hand-ins and the notes."""
    notes = []
    reader = SourceReader(platform, Path(tempfile.mkdtemp(dir=".")), notes.append)
    items = [sorted(path.iterdir()) if path.is_dir() else [path] for path in sources]
    return reader.read(items), "\n".join(notes)


def read_files(files, name="download.zip", **options):
    return read(save(files, Path(name)), **options)


def content(hand_in):
    files = (path for path in hand_in.path.rglob("*") if path.is_file())
    texts = {path.relative_to(hand_in.path).as_posix(): path.read_text() for path in files}
    return {name: text for name, text in texts.items() if not name.startswith(".git/")}


@pytest.mark.parametrize("form", ["download.zip", "download", "chosen.zip", "beside/download.zip"])
@pytest.mark.parametrize("build", [*BUILDERS.values(), samples.moodle_without_folders])
def test_each_student_is_one_team_with_their_own_files(build, form):
    platform = build.__name__.partition("_")[0]
    Path("beside").mkdir()
    save(build(), Path(form))
    hand_ins, notes = read(Path(Path(form).parts[0]), platform=platform * ("chosen" in form))
    assert ([content(one) for one in hand_ins], notes) == ([one.files for one in CLASS], "")
    nora, omar, _ = hand_ins
    assert nora.name == {"canvas": "quillnora", "github": "nquill"}.get(platform, "Nora Quill")
    assert nora.origin.id == ("nquill" if platform in ("blackboard", "github") else "4711")
    assert (nora.origin.platform, nora.origin.is_late) == (platform, False)
    assert omar.origin.is_late == (platform in ("canvas", "ilias"))
    assert nora.origin.source.startswith(str(Path(form)))


def test_moodle_groups_and_online_text():
    hand_ins, notes = read_files(
        {
            "Group 7_7_assignsubmission_file_/bot.py": BOT,
            "Group 7_7_assignsubmission_onlinetext_/onlinetext.html": "",
            "Default group_assignsubmission_file/bot.py": BOT,
            "Pia Sato_4713_assignsubmission_onlinetext_onlinetext.html": "",
        }
    )
    assert [(one.name, one.origin.id, list(content(one))) for one in hand_ins] == [
        ("Default group", "", ["bot.py"]),
        ("Group 7", "7", ["bot.py"]),
    ]
    assert "Pia Sato (4713) handed in only text" in notes


def test_the_numbers_that_canvas_adds_are_removed():
    names = ["bot-1.py", "helper-12.py", "level-2.txt", "a-1.py", "a-2.py"]
    [one], _ = read_files({f"ada_12_56789{n}_{name}": "" for n, name in enumerate(names)})
    assert set(content(one)) == {
        *("bot.py", "helper.py", "level.txt", "level-2.txt", "a-1.py", "a-2.py")
    }


@pytest.mark.parametrize(
    ("build", "earlier", "later"),
    [
        (samples.blackboard, "2019-01-31-02-51-33", "2019-02-01-00-00-00"),
        (samples.brightspace, "Sep 30, 2025 1022 PM", "Oct 1, 2025 901 AM"),
        (samples.brightspace, "Oct 1, 2025 1259 PM", "Oct 1, 2025 100 PM"),
    ],
)
def test_the_last_attempt_counts(build, earlier, later):
    final = NORA._replace(files={"final.py": BOT})
    [one], notes = read_files(build([final], later) | build([NORA], earlier))
    assert (content(one), "made 2 attempts" in notes) == (final.files, True)


def test_the_members_of_an_ilias_team_are_one_hand_in():
    top = "Abgaben/Team 123"
    [team], _ = read_files(
        {f"{top}/Quill_Nora_nq_4711/bot.py": BOT, f"{top}/Sato_Pia_ps_4713/helper.py": ""}
    )
    assert (team.name, team.origin.id) == ("Nora Quill & Pia Sato", "123")
    assert [one.id for one in team.origin.students] == ["4711", "4713"]
    assert set(content(team)) == {"bot.py", "helper.py"}


def test_a_numbered_exercise_is_no_ilias_team():
    files = {name.replace("Abgaben", "Exercise 1"): text for name, text in samples.ilias().items()}
    assert [one.name for one in read_files(files)[0]] == [one.name for one in CLASS]


def test_a_name_has_no_id_and_no_address():
    logins = ("s1234567", "ada@example.edu", "first_last")
    files = {f"HW_1_{login}_attempt_2019-01-31-02-51-33_bot.py": BOT for login in logins}
    hand_ins, _ = read_files(files)
    assert {one.origin.id: one.name for one in hand_ins} == dict(
        zip(logins, ("student", "student", "first_last"), strict=True)
    )


def test_later_work_replaces_earlier_work():
    again = NORA._replace(files={"again.py": BOT})
    first = save(samples.moodle(), Path("first.zip"))
    second = save(samples.moodle([again, PIA._replace(id=99)]), Path("second.zip"))
    late = save({"omar_reyes.py": BOT, "new.tar.gz": ""}, Path("late"))
    hand_ins, notes = read(first, second, late)
    assert [(one.name, one.origin.id, Path(one.origin.source).parts[0]) for one in hand_ins] == [
        ("Pia Sato", "4713", "first.zip"),
        ("Nora Quill", "4711", "second.zip"),
        ("Pia Sato", "99", "second.zip"),
        ("new", "", "late"),
        ("Omar Reyes", "4712", "late"),
    ]
    assert notes.count(" replaces ") == 2
    with pytest.raises(InputError, match="could replace"):
        read(first, second, save({"Pia Sato.py": BOT}, Path("unclear")))


def test_ordinary_folders_merge_by_name():
    first = save({"nora.py": BOT, "omar.py": BOT}, Path("first"))
    hand_ins, _ = read(first, save({"nora.py": BOT}, Path("late")))
    assert {one.name: one.path.parent.name for one in hand_ins} == {"omar": "first", "nora": "late"}


@pytest.mark.parametrize(
    ("files", "name", "message"),
    [
        ({"all/ada.py": BOT, "all/bob/bot.py": BOT}, "class.zip", "holds several bots"),
        ({"all/ada/bot.py": BOT, "all/bob/bot.py": BOT}, "class", "as 'submissions'"),
        (samples.moodle() | samples.blackboard(), "both.zip", "Moodle and Blackboard"),
        ({"submission_123456/a.py": "", "submission_123457/a.py": ""}, "x", "names is missing"),
        (samples.brightspace() | samples.brightspace(time="1 Okt 2025 1"), "x", "is later"),
    ],
)
def test_an_ambiguous_layout_is_refused(files, name, message):
    with pytest.raises(InputError, match=message):
        read_files(files, name)


def test_a_download_among_single_teams_is_refused():
    folder = save({"ada.py": BOT}, Path("handed-in"))
    save(samples.canvas(), folder / "download.zip")
    with pytest.raises(InputError, match="a download from Canvas"):
        read(folder)


def test_the_platform_can_be_chosen():
    hand_ins, _ = read_files({"all/ada.py": BOT, "all/bob/bot.py": BOT}, platform="folder")
    assert [(one.name, one.path.exists()) for one in hand_ins] == [("ada", True), ("bob", True)]
    shutil.move(save(samples.github(), Path("x")) / "robot-race-submissions", "clones")
    assert read(Path("clones"), platform="github")[0][0].origin.id == "nquill"
    with pytest.raises(InputError, match="as Moodle names them"):
        read(Path("clones"), platform="moodle")


def test_an_oversized_or_damaged_hand_in_breaks_only_its_team(monkeypatch):
    monkeypatch.setattr(limits, "SUBMISSION_BYTES", 2000)
    environment = {"env/pyvenv.cfg": "", "env/lib/large.py": "#" * 3000}
    people = [
        NORA._replace(files=NORA.files | environment),
        OMAR._replace(files={"bot.py": "#" * 3000}),
        PIA,
    ]
    path = save(samples.moodle(people), Path("download.zip"))
    data = bytearray(path.read_bytes())
    data[data.index(b"4713_assignsubmission_file/bot.py") + 60] ^= 0xFF
    path.write_bytes(data)
    (nora, omar, pia), _ = read(path)
    assert (nora.problem, content(nora)) == ("", NORA.files)
    assert "larger than" in omar.problem and "damaged" in pia.problem
