"""Removes what a match leaves behind.

The arena does that itself when a match ends. In case it is killed instead, this module also runs
as a small process, which waits for the arena's end of a pipe to close.
"""

import contextlib
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from arena.transports.process import os_compat

if TYPE_CHECKING:
    import psutil

# Every process of a match inherits this variable, even one that leaves its group and its parent.
MATCH_ENV_VAR = "ARENA_MATCH"
# A file in the match's folder. A line is the id of a process that began, or minus one that ended.
PID_FILE = "processes"
_SWEEPS = 20

Census = frozenset[tuple[str, int]]


def census() -> Census:
    """The processes of this moment, which a later search can skip. Linux only, else none."""
    if sys.platform != "linux":
        return frozenset()
    with os.scandir("/proc") as entries:  # an id that is used again comes with another inode
        return frozenset((entry.name, entry.inode()) for entry in entries if entry.name.isdigit())


def families(parents: Iterable[int], elders: Census = frozenset()) -> list["psutil.Process"]:
    """These processes and their descendants."""
    import psutil

    pids = list(dict.fromkeys(parents))
    children = _children(elders) if pids else {}
    members = []
    for pid in pids:
        pids += children.pop(pid, ())
        with contextlib.suppress(psutil.Error):
            members.append(psutil.Process(pid))
    return members


def kill(processes: Iterable["psutil.Process"]) -> None:
    import psutil

    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def sweep(folder: Path, elders: Census = frozenset()) -> None:
    """Kill every process that carries the mark of the match in `folder`, and remove that."""
    import shutil

    for _ in range(_SWEEPS):  # they may be forking meanwhile
        marked = _marked(folder.name, elders)
        if not marked:
            break
        kill(families(marked, elders))
    with contextlib.suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        _loosen(folder)
        shutil.rmtree(folder, ignore_errors=True)


def _children(elders: Census) -> dict[int, list[int]]:
    children: dict[int, list[int]] = {}
    if sys.platform == "linux":
        for pid, status in _read_all("stat", elders):
            children.setdefault(int(status.rpartition(b")")[2].split()[1]), []).append(pid)
    else:
        import psutil

        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if parent := process.parent():  # which sees through an id that was used again
                    children.setdefault(parent.pid, []).append(process.pid)
    return children


def _read_all(name: str, elders: Census) -> Iterator[tuple[int, bytes]]:
    """That file of each process. psutil takes several times as long, and every match would pay."""
    for pid, _ in census() - elders:
        with contextlib.suppress(OSError), open(f"/proc/{pid}/{name}", "rb", 0) as file:  # noqa: PTH123
            if content := file.read():
                yield int(pid), content


def _marked(mark: str, elders: Census) -> list[int]:
    if sys.platform == "linux":
        entry = f"\0{MATCH_ENV_VAR}={mark}\0".encode()
        return [pid for pid, found in _read_all("environ", elders) if entry in b"\0" + found]
    import psutil

    marked = []
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error, OSError):
            if psutil.Process(pid).environ().get(MATCH_ENV_VAR) == mark:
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
    sys.stdin.read()
    roll = []
    with contextlib.suppress(OSError, ValueError):
        roll = list(map(int, (folder / PID_FILE).read_bytes().split(b"\n")[:-1]))
    leaders: set[int] = set()
    for pid in roll:
        if pid > 0:
            leaders.add(pid)
        else:
            leaders.discard(-pid)
    kill(families(leaders))
    for leader in leaders:
        os_compat.kill_group(leader)
    sweep(folder)


if __name__ == "__main__":
    _watch(Path(sys.argv[1]))
