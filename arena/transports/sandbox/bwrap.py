"""One seat's sandbox: its files, its variables, and the bubblewrap command that enters it."""

import os
import re
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from arena.core import limits
from arena.core.errors import InputError
from arena.transports.process import os_compat
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.sandbox.visible_paths import toolchain

FOLDER = Path("/bot")
SCRATCH = Path("/scratch")

_NOBODY = 65534
_WARDEN = Path(__file__).with_name("supervisor_main.py")
_IN_MEMORY = ("--perms", "1777", "--tmpfs")
_ETC = {
    "hosts": "127.0.0.1 localhost sandbox\n",
    "nsswitch.conf": "hosts: files\n",
    "passwd": f"bot:x:{_NOBODY}:{_NOBODY}::{SCRATCH}:/bin/sh\n",
    "group": f"bot:x:{_NOBODY}:\n",
}


class SeatSandbox:
    """Fills `folder` with a copy of `source`. The bot sees it as /bot, and `temp` as /scratch."""

    def __init__(
        self, sandbox: SandboxLimits, source: Path, folder: Path, temp: Path, matches_folder: Path
    ) -> None:
        self.sandbox = sandbox
        self.matches_folder = matches_folder  # holds those two, and those of all other seats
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
        _copy(source, folder)

    def hand_over(self) -> None:
        """Give the files to the bot's user, once, before any of its code can meddle."""
        if self.user and not self._is_handed_over:
            self._is_handed_over = True
            for path in (self._temp, self.folder, *self.folder.rglob("*")):
                os_compat.give(path, self.user)

    def inside(self, word: str) -> str:
        """A path or a list of them, with the bot's folder named as the bot knows it."""
        # The arena's own venv may lie in that folder, but is not part of the copy.
        if word == sys.executable:
            return word
        return re.sub(f"(?<![^:]){re.escape(str(self.source))}/", f"{FOLDER}/", word)

    def command(self, words: Sequence[str], channel: int, port: int) -> list[str]:
        """`channel` is the warden's end of a socket. It listens on `port` unless that is 0."""
        own: list[str | Path] = ["--unshare-pid", "--as-pid-1", "--die-with-parent"]
        own += [*_IN_MEMORY, "/dev/shm", "--bind", self.folder, FOLDER]
        own += ["--bind", self._temp, SCRATCH]
        # Nothing is mounted below a folder that the bot keeps, where it could leave a link for
        # bubblewrap to follow at the next start.
        own += [*_IN_MEMORY, "/tmp"] if _shows_tools_in_tmp() else ["--bind", self._temp, "/tmp"]
        warden = [sys.executable, "-I", "-S", _WARDEN, channel, self.user or 0, port]
        warden += [*self._limits(), FOLDER, *map(self.inside, words)]
        return list(map(str, [*self._bubblewrap(own), "--", *warden]))

    def template_command(self, words: Sequence[str]) -> list[str]:
        """A sandbox that no bot runs in. `partition.py` makes the seats' own out of it."""
        # Not under HOME, where Python looks for code.
        own: list[str | Path] = ["--bind", self.matches_folder, FOLDER, "--dir", SCRATCH]
        own += ["--cap-add", "CAP_SYS_ADMIN", "--cap-add", "CAP_NET_ADMIN"]
        if not self.user:  # as any other user, it could not take bubblewrap's mounts away
            own += ["--uid", "0", "--gid", "0"]
        in_tmp = _shows_tools_in_tmp()
        own += ["--tmpfs" if in_tmp else "--dir", "/tmp"]
        last = ["--remount-ro", "/tmp"] if in_tmp else []
        return list(map(str, [*self._bubblewrap(own), *last, "--", *words]))

    def terms(self) -> tuple[str | int, ...]:
        """What a fork of the template needs to know of this seat."""
        own = (str(path.relative_to(self.matches_folder)) for path in (self.folder, self._temp))
        return (*own, self.user or 0, *self._limits())

    def _limits(self) -> tuple[int, int, int]:
        return self.sandbox.memory_mb, self.sandbox.processes, self.sandbox.file_mb

    def _bubblewrap(self, own: Sequence[str | Path]) -> list[str | Path]:
        rights = ["--unshare-user"]
        if self.user:  # for the warden alone
            rights = ["--cap-drop", "ALL", "--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"]
        return [
            shutil.which("bwrap") or "bwrap",
            *rights,
            *(f"--unshare-{space}" for space in ("net", "ipc", "uts", "cgroup-try")),
            *("--hostname", "sandbox", "--chdir", "/", "--proc", "/proc", "--dev", "/dev"),
            *own,
            *self._shared_mounts(),
        ]

    def _shared_mounts(self) -> list[str | Path]:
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


def _copy(source: Path, target: Path) -> None:
    """A link stays a link, so it leads only to what the bot may see anyway."""
    remedy = "Give the bot a folder of its own."
    if any(path.is_relative_to(source.resolve()) for path in (Path.home().resolve(), target)):
        problem = "a sandboxed bot sees all of its folder, and this is a home or temp folder."
        raise InputError(f"{problem} {remedy}", source)
    target.mkdir()
    count = size = 0
    folders = [(source, target)]
    for original, copy in folders:
        for path in original.iterdir():
            twin = copy / path.name
            if not path.is_symlink() and not os.access(path, os.R_OK):
                continue
            if path.is_symlink():
                twin.symlink_to(path.readlink())
            elif path.is_file():
                size += path.stat().st_size
                shutil.copyfile(path, twin)
                twin.chmod(path.stat().st_mode & 0o777 | 0o600)
            elif path.is_dir() and not _is_tooling(path):
                twin.mkdir()
                folders.append((path, twin))
            else:
                continue
            count += 1
            if count > limits.SANDBOXED_FILES or size > limits.SANDBOXED_BYTES:
                raise InputError(f"is too large to copy into the sandbox. {remedy}", source)


def _is_tooling(folder: Path) -> bool:
    return folder.name in (".git", "__pycache__") or (folder / "pyvenv.cfg").exists()
