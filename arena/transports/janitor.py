"""Removes what a match leaves behind.

The arena does that itself when a match ends. In case it is killed instead, this module also runs
as a small process, which waits for the arena's end of a pipe to close.
"""

import contextlib
import shutil
import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from arena.transports import system

if TYPE_CHECKING:
    import psutil

# Every process of a match inherits this variable, even one that leaves its group and its parent.
MARK = "ARENA_MATCH"
_SWEEPS = 20


def families(parents: Iterable[int]) -> list["psutil.Process"]:
    """These processes and their descendants."""
    import psutil

    members = []
    for pid in parents:
        with contextlib.suppress(psutil.Error):
            parent = psutil.Process(pid)
            members += [parent, *parent.children(recursive=True)]
    return members


def kill(processes: Iterable["psutil.Process"]) -> None:
    import psutil

    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def sweep(folder: Path) -> None:
    """Kill every process that carries the mark of the match in `folder`, and remove that."""
    for _ in range(_SWEEPS):  # they may be forking meanwhile
        marked = _marked(folder.name)
        if not marked:
            break
        kill(families(marked))
    with contextlib.suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        _loosen(folder)
        shutil.rmtree(folder, ignore_errors=True)


def _marked(mark: str) -> list[int]:
    import psutil

    marked = []
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error, OSError):
            if psutil.Process(pid).environ().get(MARK) == mark:
                marked.append(pid)
    return marked


def _loosen(top: Path) -> None:
    """Unlock what is read-only, and lift each folder to the top, however deep it lies."""
    folders = [top]
    for folder in folders:
        with contextlib.suppress(OSError):
            for path in [path for path in folder.iterdir() if not path.is_symlink()]:
                path.chmod(stat.S_IRWXU)
                if path.is_dir():
                    folders.append(path.rename(top / f"lifted-{len(folders)}"))


def _watch(folder: Path) -> None:
    """Each line from the arena is the id of a process that began, or minus one that ended."""
    leaders: set[int] = set()
    for pid in map(int, sys.stdin):
        if pid > 0:
            leaders.add(pid)
        else:
            leaders.discard(-pid)
    kill(families(leaders))
    for leader in leaders:
        system.kill_group(leader)
    sweep(folder)


if __name__ == "__main__":
    _watch(Path(sys.argv[1]))
