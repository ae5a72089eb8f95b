import zipfile
from pathlib import Path, PurePosixPath

import pytest

from arena.core import limits
from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.tournament.submissions.snapshots import snapshot_bot, source_of
from arena.unpacking.unpack import File, read_submission, write_files
from arena.unpacking.unpacked_bot import unpack_bot

BOX = find_game("robotrace")
BOT = "import helper\nplayers = []\n"


def pack(members, name="team.zip"):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, text in members.items():
            archive.writestr(member, text)
    return Path(name)


def snapshot(path):
    return source_of(unpack_bot(path, BOX), BOX).snapshot


def test_however_it_is_packed_it_is_the_same_snapshot():
    plain = snapshot(pack({"my böt.py": BOT, "helper.py": ""}))
    from_a_mac = {"A 1/my bo\u0308t.py": BOT, "A 1/helper.py": "", "A 1/.DS_Store": "x"}
    from_a_mac |= {"__MACOSX/A 1/._helper.py": "\0", "A 1/": ""}
    assert snapshot(pack(from_a_mac)) == plain
    assert snapshot(pack({"a\\b\\my böt.py": BOT, "a\\b\\helper.py": ""})) == plain

    unmarked = pack({"my bXXt.py": BOT, "helper.py": ""}).read_bytes().replace(b"XX", "ö".encode())
    assert snapshot(pack({"upload/team.zip": unmarked, "upload/comment.txt": ""})) == plain
    assert plain.main == "my böt.py"
    assert snapshot(pack({"my böt.py": BOT, "helper.py": "x = 1"})).digest != plain.digest


@pytest.mark.parametrize(
    ("members", "main"),
    [
        ({"x/bot.yaml.txt": "run: sh go", "a.py": BOT}, "bot.yaml"),
        ({"mine.py": BOT, "old/mine.py": BOT, "test_mine.py": "import mine\n" + BOT}, "mine.py"),
        ({"mine.py": BOT, "helper.py": "players = []"}, "mine.py"),
        ({"bot.py": BOT, "sample.py": BOT}, "bot.py"),
        ({"go.sh": "#!/bin/sh\necho moves: []", "README": ""}, "go.sh"),
    ],
)
def test_the_bot_is_found(members, main):
    assert snapshot(pack(members)).main == main


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"../out.py": BOT}, "outside"),
        ({"a\\..\\..\\out.py": BOT}, "outside"),
        ({"/out.py": BOT}, "outside"),
        ({"C:/out.py": BOT}, "outside"),
        ({"a": "", "a/b.py": BOT}, "twice"),
        ({"a/" * 40 + "b.py": BOT}, "nested"),
        ({"a" * 300: ""}, "too long"),
        ({"a": "0" * 600_000, "b": "0" * 600_000}, "larger than 1 MB"),
        ({str(number): "" for number in range(51)}, "more than 50 files"),
        ({"report.pdf": "%PDF"}, "no bot"),
        ({}, "no bot"),
        ({"a.py": BOT, "b.py": BOT}, r"several bots \(a.py, b.py\)"),
        ({"bot.yaml": "run: a\nbiuld: b"}, "^bot.yaml, line 2: .*Did you mean 'build'"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(members, words, monkeypatch):
    monkeypatch.setattr(limits, "SUBMISSION_BYTES", limits.MB)
    monkeypatch.setattr(limits, "SUBMISSION_FILES", 50)
    with pytest.raises(InputError, match=words):
        snapshot(pack(members))


def test_damage_to_any_byte_is_noticed_or_harmless():
    path = pack({"bot.py": BOT})
    whole = path.read_bytes()
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        try:
            files = read_submission(path)
        except InputError:
            continue
        assert {file.data for file in files.values()} <= {BOT.encode()}


def test_links_out_of_a_folder_are_left_out():
    Path("team").mkdir()
    Path("team/bot.py").write_text(BOT)
    Path("other.py").write_text("secret")
    for name, target in {"stolen.py": "../other.py", "up": "..", "own.py": "bot.py"}.items():
        Path("team", name).symlink_to(target)
    assert sorted(map(str, read_submission(Path("team")))) == ["bot.py", "own.py"]


def test_a_students_own_bot_keeps_the_files_beside_it():
    Path("mine").mkdir()
    for name in ("new.py", "helper.py", "weights.txt"):
        Path("mine", name).write_text(BOT)
    made = snapshot_bot("mine/new.py:1", BOX, Path("snapshots"), None)
    with zipfile.ZipFile(f"snapshots/{made.digest}.zip") as archive:
        assert archive.namelist() == ["helper.py", "new.py", "weights.txt"]
    assert made.main == "new.py:1"


def test_two_names_of_one_file_do_not_overwrite_each_other(tmp_path):
    (tmp_path / "data").mkdir()
    if not (tmp_path / "Data").exists():  # a link stands in for a system that ignores case
        (tmp_path / "Data").symlink_to("data")
    files = {PurePosixPath("data/a"): File(b"one"), PurePosixPath("Data/a"): File(b"two")}
    with pytest.raises(InputError, match="cannot tell Data/a from another file"):
        write_files(files, tmp_path)
