"""Saves the samples of a release: `python -m tests.releases.record tests/samples/release-N`."""

import contextlib
import json
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.releases.matches import MATCHES, play
from tests.releases.surface import whole_surface
from tests.support import ROOT, arena_command

COURSE = """\
version: 1
sandbox: {sandbox}
seed: 7
games:
  robotrace:
    submissions: submissions/robotrace
    references: [random, smart]
    settings: {{rounds: 12, timeout: 60}}
    maps: [duel]
    matches: 2
    final: 2
    grading:
      - {{works: yes, points: 2}}
      - {{beats: random, share: 50%, points: 3}}
      - {{rank: 1, points: 1}}
  roborally:
    submissions: submissions/roborally
    references: [champion]
    settings: {{rounds: 2, timeout: 60}}
    maps: [first-lap]
    matches: 2
    weight: 2
    grading:
      - {{works: yes, points: 1.5}}
  skyport:
    submissions: submissions/skyport
    references: [greedy]
    settings: {{rounds: 3, timeout: 60}}
    format: swiss
    swiss_rounds: 2
    matches: 2
    limits: {{memory_mb: 512}}
"""


def record_course(sandbox, archive):
    """A finished course: its file, what was handed in, its results, and the JSON it printed."""
    folder = Path(f"course-{sandbox}")
    handed_in = folder / "submissions"
    shutil.copytree(ROOT / "configs/submissions", handed_in)
    shutil.make_archive(handed_in / "skyport/cleo", "zip", handed_in / "skyport", "ada.py")
    (handed_in / "robotrace/bob/.vscode").mkdir()
    (handed_in / "robotrace/bob/.vscode/settings.json").write_text("{}")
    (handed_in / "robotrace/bob/.gitignore").write_text("replays\n")
    (folder / "course.yaml").write_text(COURSE.format(sandbox=sandbox))
    words = "tournament", "course.yaml", "--out", "results", "--json"
    (folder / "printed.json").write_text(arena_command(*words, cwd=folder, check=True).stdout)
    with tarfile.open(archive, "w:xz") as tar:
        tar.add(folder, ".")


def record(target):
    (target / "matches").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        surface = whole_surface(Path(scratch))
        sections = [
            f'"{name}": {{\n'
            + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
            + "\n}"
            for name, rows in surface.items()
        ]
        (target / "public.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
        for game, transport in MATCHES:
            shutil.copy(play(game, transport), target / "matches")
        for sandbox in ("off", "required"):
            record_course(sandbox, target / f"course-sandbox-{sandbox}.tar.xz")


if __name__ == "__main__":
    record(Path(sys.argv[1]).absolute())
