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

from arena.core.errors import BotError, InputError
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.transports.sandbox.bwrap import bwrap_version
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import BOT_PROCESS_MODULE, SeatDir

_OLDEST_LINUX = (5, 14)  # in older kernels, the limit on processes counted all of the user's
_OLDEST_BWRAP = (0, 5)  # the first with --perms
_PROBE_SECONDS = 60.0
_ROOT = Path("/")
# What bubblewrap or the supervisor says if it may not make or use a namespace.
_REFUSED = re.compile("namespace|uid map|Operation not permitted|Permission denied")


def require_sandbox(in_process: bool = False) -> None:
    if in_process:
        raise InputError("the sandbox cannot confine bots that run in-process. Choose one.")
    if reason := why_unavailable():
        raise InputError(f"the sandbox is unavailable: {reason}.")


@functools.cache
def why_unavailable() -> str | None:
    """The cause and what to do, as the end of a sentence. None if the sandbox works."""
    if platform.system() != "Linux":
        return "it needs Linux"
    if tuple(map(int, re.findall(r"\d+", platform.release())[:2])) < _OLDEST_LINUX:
        return "it needs Linux {}.{} or later".format(*_OLDEST_LINUX)
    if not (program := shutil.which("bwrap")):
        return "bubblewrap is not installed (on Debian and Ubuntu: apt install bubblewrap)"
    try:
        if (version := bwrap_version(program)) and version < _OLDEST_BWRAP:
            found, needed = (".".join(map(str, one)) for one in (version, _OLDEST_BWRAP))
            return f"bubblewrap {found} is too old. Install version {needed} or later"
        _start_python()
    except (BotError, OSError) as error:
        is_refused = "the sandbox" in str(error) and _REFUSED.search(str(error))
        advice = is_refused and _why_namespaces_are_refused()
        return f"{error}. {advice or 'docs/sandbox.md lists the usual causes'}"
    return None


def _why_namespaces_are_refused() -> str:
    """The cause and the remedy, or nothing if the cause is not known."""

    def read(name: str) -> str:
        with contextlib.suppress(OSError):
            return (_ROOT / name).read_text().strip()
        return ""

    if (_ROOT / ".dockerenv").exists():
        options = " ".join(
            f"--security-opt {kind}=unconfined" for kind in ("seccomp", "apparmor", "systempaths")
        )
        return (
            "Docker's default profile forbids user namespaces. Start the container with "
            f"`{options}`, and as a user other than root"
        )
    if read("proc/sys/kernel/apparmor_restrict_unprivileged_userns") == "1":
        return (
            "An AppArmor rule forbids user namespaces, as on Ubuntu 24.04 and later. Add the "
            "profile for bwrap in docs/sandbox.md, or run "
            "`sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`"
        )
    for name, value in (
        ("kernel.unprivileged_userns_clone", 1),
        ("user.max_user_namespaces", 9999),
    ):
        if read(f"proc/sys/{name.replace('.', '/')}") == "0":
            return f"User namespaces are switched off. Run `sudo sysctl {name}={value}`"
    return ""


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
