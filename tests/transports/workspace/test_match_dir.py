"""Nothing is left behind, however the match ends."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from arena.transports.process import cleanup
from tests.support import ARENA, eventually
from tests.transports.matches import BOTS, posix_only

pytestmark = posix_only


def running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("ending", [None, "SIGINT", "SIGTERM", "SIGKILL"])
def test_nothing_outlives_the_arena(tmp_path, ending):
    temp, out, pids = tmp_path / "temp", tmp_path / "out", tmp_path / "pids"
    temp.mkdir()
    variables = {"TMPDIR": str(temp), "PIDS": str(pids), "THINK": "100" if ending else "0"}
    words = ["run", "robotrace", "--rounds", "3", "--timeout", "100", "--replay", out / "a.arena"]
    bots = [BOTS / "children.py", BOTS / ("hung.sh" if ending else "deep_folders.py")]
    with subprocess.Popen(
        [*ARENA, *words, "--bots", *bots],
        env=os.environ | variables,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job, such as this suite may be, ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as arena:
        try:
            eventually(lambda: pids.exists() and pids.read_text().endswith("\n"))
            if ending:
                listed = [psutil.Process(int(pid)) for pid in pids.read_text().split()]
                processes = listed + cleanup.families([arena.pid])
                assert all(map(running, listed))
                assert list(temp.iterdir())
                arena.send_signal(getattr(signal, ending))
            errors = arena.communicate(timeout=60)[1]
        finally:
            arena.kill()
    if not ending:
        processes = cleanup.families(map(int, pids.read_text().split()))

    assert "Traceback" not in errors
    assert (arena.returncode == 0) == (ending is None)
    eventually(lambda: not any(map(running, processes)))
    eventually(lambda: not list(temp.iterdir()))
    assert [path.name for path in out.iterdir()] == ([] if ending else ["a.arena"])


def test_an_arena_that_is_killed_as_the_folder_appears_leaves_none(tmp_path):
    code = """
import os
from arena.transports.workspace.match_dir import MatchDir
mkdir = os.mkdir
os.mkdir = lambda *given: (mkdir(*given), os._exit(9))
MatchDir()
"""
    (temp := tmp_path / "temp").mkdir()
    done = subprocess.run(
        [sys.executable, "-B", "-c", code], env=os.environ | {"TMPDIR": str(temp)}
    )
    assert done.returncode == 9
    eventually(lambda: not list(temp.iterdir()))


def test_remove_match_removes_locked_folders_and_follows_no_link(tmp_path):
    outside = tmp_path / "outside"
    (outside / "data").mkdir(parents=True)
    locked = tmp_path / "arena-match-locked" / "locked"
    (locked / "inner").mkdir(parents=True)
    (locked / "link").symlink_to(outside)
    locked.chmod(0)
    cleanup.remove_match(locked.parent)
    assert not locked.parent.exists()
    assert (outside / "data").is_dir()
