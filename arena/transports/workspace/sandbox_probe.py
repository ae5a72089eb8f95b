"""Finds out whether the sandbox works on this machine, by starting Python in it."""

import contextlib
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
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import BOT_PROCESS_MODULE, SeatDir

_OLDEST_LINUX = (5, 14)  # in older kernels, the limit on processes counted all of the user's
_PROBE_SECONDS = 60.0


@functools.cache
def why_unavailable() -> str | None:
    """The cause and what to do, as the end of a sentence. None if the sandbox works."""
    if platform.system() != "Linux":
        return "it needs Linux"
    if tuple(map(int, re.findall(r"\d+", platform.release())[:2])) < _OLDEST_LINUX:
        return "it needs Linux {}.{} or later".format(*_OLDEST_LINUX)
    if not shutil.which("bwrap"):
        return "bubblewrap is not installed (on Debian and Ubuntu: apt install bubblewrap)"
    try:
        _start_python()
    except (BotError, OSError) as error:
        return f"{error} (docs/sandbox.md lists the usual causes)"
    return None


def _start_python() -> None:
    with (
        tempfile.TemporaryDirectory() as empty,
        contextlib.closing(MatchDir(SandboxLimits())) as match_dir,
    ):
        command = [sys.executable, "-P", "-c", f"import {BOT_PROCESS_MODULE}"]
        process = SeatDir(match_dir, Path(empty), 0).spawn(command, Output())
        run_blocking(process.read_to_exit(perf_counter() + _PROBE_SECONDS))
        if process.child.returncode != 0:
            last_line = process.stderr_tail.decode(errors="replace").strip().rpartition("\n")[2]
            raise ChildProcessError(f"Python does not run in it: {last_line}")
