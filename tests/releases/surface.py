"""Lists what users may rely on: Python names, their arguments, flags, settings and JSON keys."""

import dataclasses
import enum
import inspect
import json
import pkgutil
import re
from importlib import metadata

from tests.support import ROOT, arena_command

GAMES = ("robotrace", "roborally", "skyport")
COMMANDS = [
    *("games", "new", "run", "tournament", "compare", "check", "view", "verify", "debug"),
    *(f"{verb} {game}" for verb in ("serve", "join") for game in GAMES[1:]),
]
APBC_MODULES = ("game_utils", "player_base", "shortestpaths", "simulator")

_SHORT = "--rounds 3 --seed 1 --workers 1 --json"
_JSON_COMMANDS = {
    "run": "run robotrace --bots random raises.py --rounds 3 --json",
    "tournament": f"tournament robotrace --bots random greedy raises.py --out keys {_SHORT} "
    "--matches 2 --no-sandbox",
    "compare": f"compare robotrace raises.py smart {_SHORT} --matches 2 --set visibility=30",
    "check": f"check robotrace stumbles.py {_SHORT} --no-sandbox --map duel",
}
_BOT = """
class Bot:
    def reset(self, *_): pass
    def round_begin(self, r): self.round = r
    def move(self, status):
        assert self.round < {}
        return []
players = [Bot()]
"""


def python_names():
    """Each name of a public module, and each member of a class that the manual mentions."""
    manual = "\n".join(page.read_text("utf-8") for page in ROOT.glob("docs/**/*.md"))
    mentioned = set(re.findall(r"\w+", " ".join(re.findall(r"(?s)```.*?```|`[^`]*`", manual))))
    page = (ROOT / "docs/python-api.md").read_text("utf-8")
    modules = re.findall(r"^\| `(arena[\w.]*)` \|", page, re.M)
    modules += [f"arena.games.robotrace.course.{name}" for name in APBC_MODULES]
    names, seen = {}, set()
    for module_name in modules:
        module = pkgutil.resolve_name(module_name)
        for name in getattr(module, "__all__", None) or mentioned & set(vars(module)):
            value = getattr(module, name)
            is_ours = getattr(value, "__module__", "").startswith("arena")
            if hasattr(module, "__all__") or is_ours:
                names[f"{module_name}:{name}"] = parameters(value) if is_ours else []
            if is_ours and isinstance(value, type) and value not in seen:
                seen.add(value)
                for member in members(value) & mentioned:
                    names[f"{module_name}:{name}.{member}"] = parameters(
                        getattr(value, member, None)
                    )
    return dict(sorted(names.items()))


def members(kind):
    """Attributes of instances too, as far as the source of the class shows them."""
    found = set()
    for base in kind.__mro__:
        if base.__module__.startswith("arena"):
            found |= {*vars(base), *inspect.get_annotations(base)}
            found |= set(re.findall(r"\bself\.(\w+)", inspect.getsource(base)))
    return {name for name in found if not name.startswith("_")}


def parameters(value):
    """Empty for an enum, whose arguments are Python's, or a player, which only the arena makes."""
    is_ours = getattr(value, "__module__", "").startswith("arena")
    if not is_ours or isinstance(value, enum.EnumType) or hasattr(value, "orders_type"):
        return []
    try:
        return [name for name in inspect.signature(value).parameters if name != "self"]
    except (TypeError, ValueError):
        return []


def flags(command):
    text = arena_command(*command.split(), "--help", check=True).stdout
    columns = re.findall(r"^  (-[\w-]+(?:(?:, | / )-[\w-]+)*)", text, re.M)
    return sorted(re.findall(r"--?[\w-]+", " ".join(columns)))


def game_names(game):
    [entry_point] = metadata.entry_points(group="arena.games", name=game)
    box = entry_point.load()
    fields = dataclasses.fields(box.game.settings_type)
    settings = [name for field in fields for name in (field.name, *field.metadata["aliases"])]
    kinds = {"setting": settings, "flag": box.flags, "bot": box.bots, "map": box.maps}
    kinds |= {"config": box.configs, "entry point": [entry_point.value]}
    return sorted(f"{kind} {name}" for kind, names in kinds.items() for name in names)


def json_keys(command, folder):
    (folder / "raises.py").write_text(_BOT.format(0))
    (folder / "stumbles.py").write_text(_BOT.format(3))
    printed = arena_command(*_JSON_COMMANDS[command].split(), cwd=folder).stdout
    return sorted(set(_key_paths(json.loads(printed))))


def _key_paths(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _key_paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _key_paths(inner, path)


def whole_surface(folder):
    return {
        "python": python_names(),
        "flags": {command: flags(command) for command in COMMANDS},
        "games": {game: game_names(game) for game in GAMES},
        "json": {command: json_keys(command, folder) for command in _JSON_COMMANDS},
    }
