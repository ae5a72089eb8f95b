"""A bot can only hurt itself, and is not blamed for the arena's failures."""

import errno
import shutil
import subprocess
import sys

import pytest

from arena.core import limits
from tests.transports.matches import BOTS, faults, play, posix_only

ANYWHERE = [
    # file, kind, count, first round, out in round, part of the cause, part of the detail
    ("syntax_error.py", "crash", 1, 0, 0, "(syntax_error.py, line 1)", "def move(:"),
    ("import_error.py", "crash", 1, 0, 0, "'no_such_package' is not installed", "pip install"),
    ("exception.py", "error", 1, 2, None, "no way out (exception.py, line 7)", "raise ValueError"),
    ("wrong_type.py", "invalid", 1, 2, None, "must be a list, not 'up'", ""),
    ("sys_exit.py", "crash", 1, 2, 2, "SystemExit: 3", "sys.exit(3)"),
    ("os_exit.py", "crash", 1, 2, 2, "exited with status 4", ""),
    ("million_moves.py", "invalid", 1, 2, None, "more than 10,000 entries", ""),
    ("endless_moves.py", "invalid", 1, 2, None, "more than 10,000 entries", ""),
    ("reads_stdin.py", "error", 1, 2, None, "EOFError", "input()"),
]
ON_POSIX = [
    ("segfault.py", "crash", 1, 2, 2, "killed by SIGSEGV", 'segfault.py", line 10 in move'),
    ("bad_yaml.sh", "invalid", 3, 1, None, "`move`, line 1: not valid YAML", "moves: [up"),
    ("endless_yaml.sh", "invalid", 3, 1, None, "longer than 256 KB", ""),
    ("nonzero_exit.sh", "error", 3, 1, None, "`move` exited with status 7", "lost my map"),
]
POSIX = sys.platform != "win32"
FAILING = ANYWHERE + (ON_POSIX if POSIX else [])
HARMLESS = ["flood.py", *(["forks.py", "background_child.sh", "crlf.sh"] if POSIX else [])]


@pytest.fixture(scope="module")
def match(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    bots = shutil.copytree(BOTS, folder / "bots")
    # These two are made here, because the linter and git would correct them in the repository.
    (bots / "syntax_error.py.txt").rename(bots / "syntax_error.py")
    (bots / "crlf.sh").write_bytes(b"#!/bin/sh\r\necho 'moves: []'\r\n")
    (bots / "crlf.sh").chmod(0o755)
    names = [row[0] for row in FAILING] + HARMLESS
    return play([*(bots / name for name in names), "random"], folder)


@pytest.mark.parametrize("row", FAILING, ids=lambda row: row[0])
def test_fault_is_named(match, row):
    name, kind, count, first_round, out_in_round, cause, detail = row
    player, _ = match[name]
    (first,) = player.first_faults
    assert faults(player) == {kind: count}
    assert (first.round, player.out_in_round) == (first_round, out_in_round)
    assert cause in first.cause
    assert detail in first.detail


def test_traceback_holds_only_the_bots_frames(match):
    detail = match["exception.py"][0].first_faults[0].detail
    (frame,) = [line for line in detail.splitlines() if line.startswith("  File")]
    assert frame.endswith('exception.py", line 7, in move')


@pytest.mark.parametrize("name", [*HARMLESS, "random"])
def test_other_seats_keep_playing(match, name):
    player, replies = match[name]
    assert faults(player) == {}
    assert all(reply.answer is not None for reply in replies[1:])


def test_flood_is_capped_and_counted(match):
    output = match["flood.py"][1][2].output
    assert output.startswith("first\nxxx")
    assert len(output) < limits.OUTPUT_BYTES_PER_ANSWER + 100
    assert "more bytes of output were dropped" in output


def test_bot_process_that_cannot_start_is_the_arenas_failure(tmp_path, monkeypatch):
    (tmp_path / "msgspec.py").write_text("raise ImportError('a broken installation')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ChildProcessError, match="a broken installation"):
        play(["random"], tmp_path)
    assert not (tmp_path / "match.arena").exists()


@posix_only
def test_machine_out_of_memory_is_the_arenas_failure(tmp_path, monkeypatch):
    popen = subprocess.Popen

    def refuse_moves(command, **options):
        if command[-1] == "move":
            raise OSError(errno.ENOMEM, "Cannot allocate memory")
        return popen(command, **options)

    monkeypatch.setattr(subprocess, "Popen", refuse_moves)
    with pytest.raises(OSError, match="Cannot allocate memory"):
        play([BOTS / "bad_yaml.sh"], tmp_path)
