import shutil
from pathlib import Path

from arena.core.registry import find_game
from arena.tournament.submissions.identical import find_identical
from arena.tournament.submissions.snapshots import own_source
from tests.support import ROOT


def test_the_names_of_the_main_file_folder_and_archive_do_not_count():
    code = (ROOT / "bots/greedy.py").read_text("utf-8")
    files = dict.fromkeys(
        ["a.py", "b/bot.py", "packed/src/mine.py", "e/e.py", "f/f.py", "g/g.py"], code
    )
    files |= {"d.py": code + "# changed", "e/data": "1", "f/data": "1", "g/data": "2"}
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")
    shutil.make_archive("c", "zip", "packed")
    box, folder = find_game("robotrace"), Path("snapshots")
    snapshots = {
        name[0]: own_source(name, box).freeze(folder, None, 1)
        for name in ("a.py", "b", "c.zip", "d.py", "e", "f", "g")
    }
    assert find_identical(snapshots, folder) == [("a", "b", "c"), ("e", "f")]
