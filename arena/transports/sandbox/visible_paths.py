"""What a sandboxed bot sees of this machine: programs and libraries, and nothing beside them."""

import functools
import importlib.util
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from arena.core.registry import ENTRY_POINT

# Never a whole prefix, since a course may lie in /usr/src or next to a venv's `lib`.
_PARTS = ("bin", "sbin", "lib", "lib32", "lib64", "libexec", "include")
_SYSTEM = (Path("/"), Path("/usr"), Path("/usr/local"))
_SETTINGS = ("alternatives", "ld.so.*", "java*", "fonts", "localtime", "mono", "python3*")
_RUNTIMES = ("java", "node", "rustc")  # often installed in a home folder or in /opt
# What Maven, Kotlin, Scala and conda's compilers also need. Maven's `conf` may hold passwords.
_TOOL_PARTS = ("boot", "conf/logging", "build.txt", "VERSION", "maven2", "*-conda-linux-gnu")
_RUSTUP_SECONDS = 20


class Toolchain(NamedTuple):
    shown: list[Path]  # none lies in another
    links: dict[Path, Path]
    variables: dict[str, str]


@functools.cache
def toolchain() -> Toolchain:
    runtimes = _runtimes()
    pythons = [Path(sys.prefix), Path(sys.base_prefix), Path(sys.base_prefix).resolve()]
    libraries = [Path(p) for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
    packages = _packages()
    wanted = {
        *(prefix / part for prefix in (*_SYSTEM, *pythons, *runtimes) for part in _PARTS),
        *(path for pattern in _SETTINGS for path in Path("/etc").glob(pattern)),
        *(path for prefix in runtimes for part in _TOOL_PARTS for path in prefix.glob(part)),
        *(prefix / "conf" for prefix in runtimes if (prefix / "bin/java").exists()),
        *(prefix / "share" for prefix in runtimes if _is_conda(prefix)),
        Path("/usr/share"),
        Path(sys.prefix, "pyvenv.cfg"),
        *libraries,
        *packages,
    }
    shown = sorted(path for path in wanted if path.exists() and wanted.isdisjoint(path.parents))

    links = {}
    step = Path(sys.executable)
    while step.is_symlink():  # the way from a venv to its Python may lead through other folders
        target = Path(os.path.normpath(step.parent / step.readlink()))
        if wanted.isdisjoint(step.parents):
            links[step] = target
        step = target
    if wanted.isdisjoint(step.parents):
        links[step] = step.resolve()

    programs = [Path(sys.executable).parent, *(p / "bin" for p in (*runtimes, *_SYSTEM[::-1]))]
    # What Python would not find by itself, without the user's home folder and variables.
    imports = [path for path in libraries if not any(map(path.is_relative_to, pythons))]
    imports += [path.parent for path in packages if path.parent not in libraries]
    variables = {"PATH": programs, "PYTHONPATH": imports}
    joined = {name: ":".join(map(str, paths)) for name, paths in variables.items() if paths}
    return Toolchain(shown, links, joined)


def _runtimes() -> list[Path]:
    """The folders, other than the system's, in which the tools on the PATH are installed."""
    programs = [Path(path).resolve() for path in map(shutil.which, _RUNTIMES) if path]
    # rustup's own folder is left out. It has only links to rustup, and the user's credentials.
    folders = [path.parent for path in (*_rustup_compiler(), *programs)]
    folders = [folder for folder in folders if not (folder / "rustup").exists()]
    for folder in map(Path, os.get_exec_path()):
        if folder.is_absolute() and (_is_conda(folder.parent) or _is_sdkman(folder.parent)):
            folders.append(folder.resolve())
    prefixes = dict.fromkeys(folder.parent for folder in folders if folder.name == "bin")
    return [prefix for prefix in prefixes if prefix not in (*_SYSTEM, Path.home().resolve())]


def _rustup_compiler() -> list[Path]:
    """The real `rustc` of rustup's default toolchain, if there is one."""
    try:
        answer = subprocess.run(
            ["rustup", "which", "rustc"],
            cwd="/",  # a rust-toolchain.toml in a bot's folder must not choose what is shown
            env={**os.environ, "RUSTUP_AUTO_INSTALL": "0"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_RUSTUP_SECONDS,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return []
    return [Path(os.fsdecode(line)).resolve() for line in answer.stdout.splitlines()[:1]]


def _is_conda(prefix: Path) -> bool:
    return os.path.isdir(prefix / "conda-meta")  # noqa: PTH112 (Path raises for a closed folder)


def _is_sdkman(prefix: Path) -> bool:
    return prefix.match("candidates/*/*")


def _packages() -> list[Path]:
    """Ours and those of other games, without the checkouts that they may lie in."""
    games = metadata.entry_points(group=ENTRY_POINT)
    places = []
    for name in sorted({"arena", *(game.module.partition(".")[0] for game in games)}):
        if (spec := importlib.util.find_spec(name)) and spec.origin:
            origin = Path(spec.origin)
            places.append(origin.parent if spec.submodule_search_locations else origin)
    return places
