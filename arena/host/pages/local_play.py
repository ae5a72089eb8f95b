"""A contest's settings, and the command with which a student plays under them."""

import dataclasses
import shlex
from typing import NamedTuple

from arena.core.config import SettingOverride
from arena.tournament.course.spec import Contest


class ShownSetting(NamedTuple):
    name: str
    value: str
    meaning: str
    is_default: bool


class ShownMap(NamedTuple):
    name: str
    argument: str  # for --map; empty if the seed makes the map
    text: str  # empty unless the student has to download it


def shown_settings(contest: Contest) -> list[ShownSetting]:
    """Without `map`, whose value can be a path on the server."""
    fields = [field for field in dataclasses.fields(contest.settings) if field.name != "map"]
    values = {field.name: getattr(contest.settings, field.name) for field in fields}
    changed = {field.name for field in fields if values[field.name] != field.default}
    # A changed setting can change the default of another one.
    implied = contest.box.settings(None, [SettingOverride(name, values[name]) for name in changed])
    changed |= {name for name, value in values.items() if value != getattr(implied, name)}
    return [
        ShownSetting(
            field.name,
            _written(values[field.name]),
            field.metadata["meaning"],
            field.name not in changed,
        )
        for field in fields
    ]


def shown_maps(contest: Contest) -> list[ShownMap]:
    box = contest.box
    suffix = next((path.suffix for path in box.maps.values()), ".txt")
    maps = []
    for name, text in contest.maps:
        if text is None:
            maps.append(ShownMap(name, "", ""))
        elif name in box.maps and box.read_map(str(box.maps[name]), lambda _: None) == text:
            maps.append(ShownMap(name, name, ""))
        else:
            maps.append(ShownMap(name, name + suffix, text))
    return maps


def run_command(contest: Contest) -> str:
    """The opponents are bundled bots, because students do not have the instructor's own."""
    bundled = contest.box.bots
    known = [name for name in contest.references if name in bundled] or list(bundled) or ["bot.py"]
    opponents = [known[seat % len(known)] for seat in range(contest.seats - 1)]
    words = ["arena", "run", contest.box.game.name, "--bots", "bot.py", *opponents]
    if argument := shown_maps(contest)[0].argument:
        words += ["--map", argument]
    for setting in shown_settings(contest):
        if not setting.is_default:
            words += ["--set", f"{setting.name}={setting.value}"]
    return shlex.join(words)


def _written(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
