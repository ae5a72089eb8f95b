"""Ends the processes of a match and removes its folder.

The arena does this itself when a match ends. This module also runs as the cleanup process, which
does it if the arena is killed. That process waits until the arena's end of a pipe closes.
"""

import contextlib
import shutil
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from arena.transports.process import os_compat

if TYPE_CHECKING:
    import psutil  # slow to import, and the fork server seldom needs it

# Every process of a match inherits this variable, even if it leaves its group and its parent.
MATCH_ENV_VAR = "ARENA_MATCH"
# A file in the match's folder. It gets the line PID when a process starts, and -PID when it ends.
PID_FILE = "processes"
_MOST_SEARCHES = 20


def descendants(pid: int) -> list["psutil.Process"]:
    return families([pid])[1:]


def families(parents: Iterable[int]) -> list["psutil.Process"]:
    """These processes and their descendants."""
    import psutil

    members = []
    for pid in parents:
        with contextlib.suppress(psutil.Error):
            members.append(parent := psutil.Process(pid))
            members += parent.children(recursive=True)
    return members


def kill(processes: Iterable["psutil.Process"]) -> None:
    import psutil

    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def remove_match(folder: Path) -> None:
    """Kill every process that belongs to the match in `folder`, and remove the folder."""
    for _ in range(_MOST_SEARCHES):  # the processes may fork in the meantime
        if not (pids := _pids_of_match(folder.name)):
            break
        kill(families(pids))
    with contextlib.suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        _unlock_and_flatten(folder)
        shutil.rmtree(folder, ignore_errors=True)


def _pids_of_match(name: str) -> list[int]:
    import psutil

    pids = []
    for process in psutil.process_iter():
        # On macOS, psutil raises SystemError for some processes that it may not read.
        with contextlib.suppress(psutil.Error, OSError, SystemError):
            if process.environ().get(MATCH_ENV_VAR) == name:
                pids.append(process.pid)
    return pids


def _unlock_and_flatten(top: Path) -> None:
    """`rmtree` fails on folders that are read-only or nested very deeply."""
    folders = [top]
    for folder in folders:
        with contextlib.suppress(OSError):
            for path in [path for path in folder.iterdir() if not path.is_symlink()]:
                path.chmod(stat.S_IRWXU)
                if path.is_dir():
                    folders.append(path.rename(top / f"moved-{len(folders)}"))


def _clean_up_when_input_ends(folder: Path) -> None:
    sys.stdin.read()
    running: set[int] = set()
    with contextlib.suppress(OSError, ValueError):
        for pid in map(int, (folder / PID_FILE).read_bytes().split(b"\n")[:-1]):
            if pid > 0:
                running.add(pid)
            else:
                running.discard(-pid)
    kill(families(running))
    for pid in running:
        os_compat.kill_group(pid)
    remove_match(folder)


if __name__ == "__main__":
    _clean_up_when_input_ends(Path(sys.argv[1]))
