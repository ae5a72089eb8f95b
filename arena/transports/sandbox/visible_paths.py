"""What a sandboxed bot sees of this machine: programs and libraries, and nothing beside them."""

import functools
import importlib.util
import os
import shutil
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from arena.core.registry import ENTRY_POINT

# Never a whole prefix, since a course may lie in /usr/src or next to a venv's `lib`.
_PARTS = ("bin", "sbin", "lib", "lib32", "lib64", "libexec", "include")
_SYSTEM = (Path("/"), Path("/usr"), Path("/usr/local"))
_SETTINGS = ("alternatives", "ld.so.*", "java*", "fonts", "localtime", "mono", "python3*")
_RUNTIMES = ("java", "node")  # often installed in a home folder or in /opt


class Toolchain(NamedTuple):
    shown: list[Path]  # none lies in another
    links: dict[Path, Path]
    variables: dict[str, str]


@functools.cache
def toolchain() -> Toolchain:
    found = [Path(path).resolve() for path in map(shutil.which, _RUNTIMES) if path]
    runtimes = [path.parents[1] for path in found if path.parent.name == "bin"]
    runtimes = [path for path in runtimes if path not in (*_SYSTEM, Path.home())]
    pythons = [Path(sys.prefix), Path(sys.base_prefix), Path(sys.base_prefix).resolve()]
    libraries = [Path(p) for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
    packages = _packages()
    wanted = {
        *(prefix / part for prefix in (*_SYSTEM, *pythons, *runtimes) for part in _PARTS),
        *(path for pattern in _SETTINGS for path in Path("/etc").glob(pattern)),
        *(prefix / "conf" for prefix in runtimes),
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


def _packages() -> list[Path]:
    """Ours and those of other games, without the checkouts that they may lie in."""
    games = metadata.entry_points(group=ENTRY_POINT)
    places = []
    for name in sorted({"arena", *(game.module.partition(".")[0] for game in games)}):
        if (spec := importlib.util.find_spec(name)) and spec.origin:
            origin = Path(spec.origin)
            places.append(origin.parent if spec.submodule_search_locations else origin)
    return places
