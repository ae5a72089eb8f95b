"""Lets a bot have a helper with a name that the arena also needs, such as `platform.py`.

The helper is imported as `bot_helpers.platform`. Only the bot's own files get it when they write
`import platform`, so the arena and installed packages keep the real module.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import BuiltinImporter, FrozenImporter
from pathlib import Path
from typing import Any

HELPERS = "bot_helpers"

_ARENA = Path(__file__).parents[2]


def is_part_of_python(name: str) -> bool:
    """Python never looks for such a module in a script's folder."""
    finders = (BuiltinImporter, FrozenImporter)
    return name == "encodings" or any(finder.find_spec(name) for finder in finders)


def clashing_files(folder: Path) -> dict[str, Path]:
    """The modules and packages in `folder` whose names are taken."""
    found = {}
    for entry in folder.iterdir():
        name = entry.name.removesuffix(".py")
        if (name == "arena" or name in sys.stdlib_module_names) and not is_part_of_python(name):
            file = entry if entry.suffix else entry / "__init__.py"
            if file.is_file() and entry.resolve() != _ARENA.resolve():
                found[name] = file
    return found


def builtins_for(clashes: Mapping[str, Path]) -> dict[str, Any] | None:
    """The built-in names for the bot's own files, or None if the usual ones will do."""
    if not clashes:
        return None
    from arena.core.bots.kinds import may_define_players

    # A bot called `random.py` is not a helper: it and the bots beside it mean the real module.
    helpers = {name: file for name, file in clashes.items() if not may_define_players(file)}

    def import_for_bot(
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        top, dot, _ = name.partition(".")
        # Only modules that are written in C, such as pickle, pass a list.
        is_statement = not isinstance(fromlist, list)
        if level or top not in helpers or not is_statement or (dot and helpers[top].stem == top):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{HELPERS}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{HELPERS}.{top}"]

    return {**vars(builtins), "__import__": import_for_bot}
