"""The limits of a sandboxed bot, and whether this machine can impose them."""

import contextlib
import dataclasses
import functools
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from arena.core.errors import BotError
from arena.core.tasks import run_blocking
from arena.core.transport import Output

_OLDEST_LINUX = (5, 14)  # before it, the limit on processes counted all of the user's
_TRIAL_SECONDS = 60.0


@dataclasses.dataclass(frozen=True)
class SandboxLimits:
    memory_mb: int = 1024  # of all its processes together
    processes: int = 256  # threads count too, and a JVM starts dozens
    file_mb: int = 64  # of each file that it writes


@functools.cache
def why_unavailable() -> str | None:
    """The reason and its remedy, as the end of a sentence. None if a trial run works."""
    if platform.system() != "Linux":
        return "it needs Linux"
    if tuple(map(int, re.findall(r"\d+", platform.release())[:2])) < _OLDEST_LINUX:
        return "it needs Linux {}.{} or later".format(*_OLDEST_LINUX)
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed (on Debian and Ubuntu: apt install bubblewrap)"
    try:
        _try_out()
    except (BotError, OSError) as error:
        return f"{error} (docs/sandbox.md lists the usual causes)"
    return None


def _try_out() -> None:
    from arena.transports.workspace.match_dir import MatchDir, SeatDir

    with (
        tempfile.TemporaryDirectory() as empty,
        contextlib.closing(MatchDir(SandboxLimits())) as space,
    ):
        command = [sys.executable, "-P", "-c", "import arena.transports.python.subprocess_main"]
        process = SeatDir(space, Path(empty), 0).spawn(command, Output())
        run_blocking(process.read_to_exit(perf_counter() + _TRIAL_SECONDS))
        if process.child.returncode != 0:
            last_line = process.stderr_tail.decode(errors="replace").strip().rpartition("\n")[2]
            raise ChildProcessError(f"Python does not run in it: {last_line}")
