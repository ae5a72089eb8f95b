"""The bubblewrap command that makes a sandbox, and the variables that a bot gets in it."""

import dataclasses
import functools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from arena.core.limits import MB
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.visible_paths import toolchain

FOLDER = Path("/bot")
SCRATCH = Path("/scratch")
NOBODY = 65534

_SUPERVISOR = Path(__file__).with_name("supervisor_main.py")
_ETC = {
    "hosts": "127.0.0.1 localhost sandbox\n",
    "nsswitch.conf": "hosts: files\n",
    "passwd": f"bot:x:{NOBODY}:{NOBODY}::{SCRATCH}:/bin/sh\n",
    "group": f"bot:x:{NOBODY}:\n",
}
_FIRST_WITH_SIZE = (0, 7)


def sandbox_variables() -> dict[str, str]:
    return {
        **toolchain().variables,
        **dict.fromkeys(("HOME", "TMPDIR", "TEMP", "TMP"), str(SCRATCH)),
        "PWD": str(FOLDER),
        "USER": "bot",
        "LANG": "C.UTF-8",
    }


@functools.cache
def bwrap_version(program: str) -> tuple[int, ...]:
    printed = subprocess.run([program, "--version"], capture_output=True, check=False).stdout
    return tuple(map(int, re.findall(rb"\d+", printed)[:3]))


def write_etc(folder: Path) -> None:
    folder.mkdir()
    for name, text in _ETC.items():
        (folder / name).write_text(text)
        (folder / name).chmod(0o644)


def bwrap_command(
    limits: SandboxLimits, own_bytes: int, etc: Path, user: int | None, channel: int, seccomp: int
) -> list[str]:
    """`own_bytes` is the size of the bot's own files. The last two are file descriptors."""
    program = shutil.which("bwrap") or "bwrap"
    rights = ["--unshare-user"]
    if user:  # only the supervisor has these, in order to become that user
        rights = ["--cap-drop", "ALL", "--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"]

    # All that a bot can write to is in memory, so it cannot fill a disk. Each place has a little
    # more room than the limit, so that the supervisor sees a bot go past it and can say so.
    writable = {FOLDER: own_bytes, SCRATCH: 0, Path("/dev/shm"): 0}
    mounts: list[object] = ["--symlink", SCRATCH, "/tmp"]
    if _shows_tools_in_tmp():
        writable[Path("/tmp")], mounts = 0, []
    for place, filled in writable.items():
        if bwrap_version(program) >= _FIRST_WITH_SIZE:
            mounts += ["--size", filled + (limits.disk_mb + 1) * MB]
        mounts += ["--perms", "1777", "--tmpfs", place]

    setup: dict[str, object] = {"channel": channel, "user": user, "folder": str(FOLDER)}
    setup |= {"writable": list(map(str, writable)), **dataclasses.asdict(limits)}
    command = [
        program,
        *rights,
        *(f"--unshare-{space}" for space in ("net", "ipc", "uts", "cgroup-try", "pid")),
        *("--as-pid-1", "--hostname", "sandbox", "--chdir", "/", "--seccomp", seccomp),
        *("--proc", "/proc", "--dev", "/dev", *mounts, *_read_only_mounts(etc)),
        *("--", sys.executable, "-I", "-S", _SUPERVISOR, json.dumps(setup)),
    ]
    return list(map(str, command))


def _read_only_mounts(etc: Path) -> list[str | Path]:
    tools = toolchain()
    mounts: list[str | Path] = []
    # Left to bubblewrap, some would be closed to a bot that runs as another user.
    parents = {parent for path in (*tools.shown, *tools.links) for parent in path.parents}
    for parent in sorted(parents - {Path("/"), Path("/tmp")}):
        mounts += ["--dir", parent]
    for path in tools.shown:
        mounts += ["--ro-bind", path, path]
    for link, target in tools.links.items():
        mounts += ["--symlink", target, link]
    for name in _ETC:
        mounts += ["--ro-bind", etc / name, f"/etc/{name}"]
    return [*mounts, "--remount-ro", "/dev", "--remount-ro", "/"]


def _shows_tools_in_tmp() -> bool:
    tools = toolchain()
    return any(path.is_relative_to("/tmp") for path in (*tools.shown, *tools.links))
