"""Recognises the AI jars of magross/RoboRally's server, and builds the command that starts one."""

import os
import zipfile
import zlib
from pathlib import Path

from arena.core import limits
from arena.core.bots.kinds import Program

_LAUNCHER = Path(__file__).with_name("AiJarMain.java")
_CLASS_BYTES = 4 * limits.MB
# The launcher is compiled at each start and a match is short, so these options favour quick starts.
_JAVA = ("java", "-Xshare:auto", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8")


def ai_command(jar: Path, action: str, profile: str = "") -> tuple[str, ...] | None:
    """The command to `list` or `play` the jar's AIs, or None if it holds none."""
    if not (classes := _ai_classes(jar)):
        return None
    # An AI may use classes of magross/RoboRally's server, which were on its class path there.
    libraries = sorted(jar.parent.glob("lib/*.jar"))
    class_path = os.pathsep.join(map(str, (jar, *libraries)))
    return (*_JAVA, str(_LAUNCHER), action, class_path, profile, *classes)


def play_command(program: Program) -> tuple[str, ...] | None:
    """The command that plays an AI jar, or None for any other program."""
    return ai_command(program.jar, "play", program.pick or "") if program.jar else None


def _ai_classes(jar: Path) -> list[str]:
    """The classes that name both AI methods. Loading all would fail on missing libraries."""
    found = []
    try:
        with zipfile.ZipFile(jar) as archive:
            for entry in archive.infolist():
                if entry.filename.endswith(".class") and entry.file_size < _CLASS_BYTES:
                    code = archive.read(entry).lower()
                    if b"createaiclient" in code and b"getaiprofiles" in code:
                        found.append(entry.filename.removesuffix(".class").replace("/", "."))
    except (OSError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return []
    return found
