"""One seat's sandbox: its files, its variables, and the bubblewrap command that enters it."""

import dataclasses
import json
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from arena.transports.process import os_compat
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.visible_paths import toolchain

FOLDER = Path("/bot")
SCRATCH = Path("/scratch")

_NOBODY = 65534
_SUPERVISOR = Path(__file__).with_name("supervisor_main.py")
_IN_MEMORY = ("--perms", "1777", "--tmpfs")
_ETC = {
    "hosts": "127.0.0.1 localhost sandbox\n",
    "nsswitch.conf": "hosts: files\n",
    "passwd": f"bot:x:{_NOBODY}:{_NOBODY}::{SCRATCH}:/bin/sh\n",
    "group": f"bot:x:{_NOBODY}:\n",
}


class SeatSandbox:
    """`folder` holds a copy of `source`. The bot sees it as /bot, and `temp` as /scratch."""

    def __init__(self, limits: SandboxLimits, source: Path, folder: Path, temp: Path) -> None:
        self.limits = limits
        self.folder = folder
        self.user = _NOBODY if os_compat.is_root() else None
        """Whom the bot runs as, if not as the arena's own user."""
        self.variables = {
            **toolchain().variables,
            **dict.fromkeys(("HOME", "TMPDIR", "TEMP", "TMP"), str(SCRATCH)),
            "PWD": str(FOLDER),
            "USER": "bot",
            "LANG": "C.UTF-8",
        }
        self.source = source
        self._temp = temp
        self._etc = folder.with_name("etc")
        self._etc.mkdir()
        for name, text in _ETC.items():
            (self._etc / name).write_text(text)
            (self._etc / name).chmod(0o644)
        self._is_handed_over = False

    def hand_over(self) -> None:
        """Give the files to the bot's user, once, before any of its code runs."""
        if self.user and not self._is_handed_over:
            self._is_handed_over = True
            for path in (self._temp, self.folder, *self.folder.rglob("*")):
                os_compat.set_owner(path, self.user)

    def inside(self, word: str) -> str:
        """A path or a list of them, with the bot's folder named as the bot knows it."""
        # The arena's own venv may lie in that folder, but is not part of the copy.
        if word == sys.executable:
            return word
        return re.sub(f"(?<![^:]){re.escape(str(self.source))}/", f"{FOLDER}/", word)

    def command(self, words: Sequence[str], channel: int, port: int) -> list[str]:
        """`channel` is the supervisor's end of a socket. The bot can connect to `port`, if any."""
        rights = ["--unshare-user"]
        if self.user:  # only the supervisor has these, in order to become that user
            rights = ["--cap-drop", "ALL", "--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"]
        # Nothing is mounted below a folder that the bot keeps, because the bot could leave a link
        # there for bubblewrap to follow at the next start.
        tmp = [*_IN_MEMORY, "/tmp"] if _shows_tools_in_tmp() else ["--bind", self._temp, "/tmp"]
        setup = {"channel": channel, "user": self.user, "port": port, "folder": str(FOLDER)}
        setup |= dataclasses.asdict(self.limits)
        command = [
            shutil.which("bwrap") or "bwrap",
            *rights,
            *(f"--unshare-{space}" for space in ("net", "ipc", "uts", "cgroup-try", "pid")),
            *("--as-pid-1", "--die-with-parent", "--hostname", "sandbox", "--chdir", "/"),
            *("--proc", "/proc", "--dev", "/dev", *_IN_MEMORY, "/dev/shm"),
            *("--bind", self.folder, FOLDER, "--bind", self._temp, SCRATCH, *tmp),
            *self._read_only_mounts(),
            *("--", sys.executable, "-I", "-S", _SUPERVISOR, json.dumps(setup)),
            *map(self.inside, words),
        ]
        return list(map(str, command))

    def _read_only_mounts(self) -> list[str | Path]:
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
            mounts += ["--ro-bind", self._etc / name, f"/etc/{name}"]
        return [*mounts, "--remount-ro", "/dev", "--remount-ro", "/"]


def _shows_tools_in_tmp() -> bool:
    tools = toolchain()
    return any(path.is_relative_to("/tmp") for path in (*tools.shown, *tools.links))
