"""Turns what people write, in a config file or on the command line, into a game's settings."""

import dataclasses
import difflib
import os
import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar, get_args

from arena.core import limits
from arena.core.errors import InputError
from arena.core.settings import Settings

if TYPE_CHECKING:
    from arena.core.files.yaml_reader import Entry

S = TypeVar("S", bound=Settings)

VERSION = 1

# A German means 2000 by 2.000, which would otherwise pass for the whole number 2.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ]\d{3})+")


class Choice(NamedTuple):
    """One setting as somebody wrote it, and where."""

    key: str
    value: object
    file: Path | None = None
    line: int | None = None


def set_choices(assignments: Iterable[str] | None) -> list[Choice]:
    """From the words after --set."""
    choices = []
    for assignment in assignments or ():
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, and '{assignment}' has no '='.")
        choices.append(Choice(key, value))
    return choices


def option_choices(**options: object) -> list[Choice]:
    """From options that stand for a setting, and are None unless given."""
    return [Choice(key, value) for key, value in options.items() if value is not None]


def script_choices(settings: Mapping[str, object] | None, **options: object) -> list[Choice]:
    """From the arguments of a function of the Python API."""
    return [Choice(*item) for item in (settings or {}).items()] + option_choices(**options)


def read_seed(given: object) -> int:
    seed: int = convert(Choice("seed", given), int, 0, limits.SEED)
    return seed


def read_config(path: Path, game: str, settings_type: type[Settings]) -> list[Choice]:
    from arena.core.files.yaml_reader import (
        read_flat_record,  # slow to import, and most matches read none
    )

    fields = _fields_by_spelling(settings_type)
    choices: dict[str, Choice] = {}
    for key, value, line in without_heading(read_flat_record(path), path, game):
        choice = Choice(key, value, path, line)
        name = _field_for(choice, fields).name
        if name in choices:
            problem = f"'{key}' is already set in line {choices[name].line}. Keep one."
            raise InputError(problem, path, line)
        if name == "map" and isinstance(value, str):
            choice = choice._replace(value=map_beside(value, path, line))
        choices[name] = choice
    return list(choices.values())


def without_heading(entries: list["Entry"], path: Path, game: str) -> list["Entry"]:
    """Check and remove the optional `version` and `game` that our YAML files may carry."""
    for key, value, line in entries:
        if spelling(key) == "version":
            version = convert(Choice(key, value, path, line), int, ge=1)
            if version > VERSION:
                problem = f"this arena reads version {VERSION}, not {version}. Upgrade the arena."
                raise InputError(problem, path, line)
        if spelling(key) == "game":
            named = convert(Choice(key, value, path, line), str)
            if spelling(named) != spelling(game):
                raise InputError(f"this is for {reprlib.repr(named)}, not for {game}.", path, line)
    return [entry for entry in entries if spelling(entry.key) not in ("version", "game")]


def build_settings(settings_type: type[S], choices: Iterable[Choice]) -> S:
    """The defaults, changed by each choice in turn."""
    fields = _fields_by_spelling(settings_type)
    values = {}
    for choice in choices:
        field = _field_for(choice, fields)
        bounds = {bound: field.metadata[bound] for bound in ("ge", "le")}
        values[field.name] = convert(choice, field.type, **bounds)
    return settings_type(**{**settings_type.implied(values), **values})


def convert(choice: Choice, wanted: Any, ge: float | None = None, le: float | None = None) -> Any:
    import pydantic  # slow to import, and not every command needs it

    value = choice.value
    if isinstance(value, str):
        value = _tidy(value.strip(), wanted)
        if value and _admits(wanted, int) and _GROUPED.fullmatch(value):
            problem = f"{choice.key} cannot be {reprlib.repr(value)}: write it in digits alone."
            raise InputError(problem, choice.file, choice.line)
    elif isinstance(value, bool | Path):
        value = str(value)  # or True would pass for the number 1
    try:
        adapter = pydantic.TypeAdapter[Any](Annotated[wanted, pydantic.Field(ge=ge, le=le)])
        return adapter.validate_python(value)
    except pydantic.ValidationError as error:
        reason = error.errors()[0]["msg"].replace("Input should", "it should").split(", unable")[0]
        if _admits(wanted, float) and "," in str(value):
            reason += ", with a decimal point and no comma"
        problem = f"{choice.key} cannot be {'empty' if value is None else reprlib.repr(value)}"
        raise InputError(f"{problem}: {reason}.", choice.file, choice.line) from None


def spelling(key: str) -> str:
    """What `gold_per_round`, `goldPerRound` and `gold-per-round` have in common."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", key)).lower()


def _tidy(text: str, wanted: Any) -> str | None:
    if text.lower() in ("none", "null"):
        return None
    if _admits(wanted, str):
        return text
    options = {spelling(option): option for option in get_args(wanted) if isinstance(option, str)}
    return options.get(spelling(text), unicodedata.normalize("NFKC", text))


def _admits(wanted: Any, kind: type) -> bool:
    return kind in (wanted, *get_args(wanted))


def map_beside(name: str, config: Path, line: int) -> str:
    """A file beside the config comes first. A bare name may be that of a bundled map."""
    given = Path(name.replace("\\", "/"))
    for path in (config.parent / given, Path(os.path.expanduser(given))):  # noqa: PTH111
        if os.path.isfile(path):  # noqa: PTH113 (pathlib raises on names that cannot exist)
            return str(path)
    if given.suffix or len(given.parts) > 1:
        problem = f"there is no map '{name}'. Give its path from the folder of this file."
        raise InputError(problem, config, line)
    return name


def _fields_by_spelling(settings_type: type[Settings]) -> dict[str, dataclasses.Field[Any]]:
    return {
        spelling(name): field
        for field in dataclasses.fields(settings_type)
        for name in (field.name, *field.metadata["aliases"])
    }


def _field_for(choice: Choice, fields: dict[str, dataclasses.Field[Any]]) -> dataclasses.Field[Any]:
    key = spelling(choice.key)
    if key in fields:
        return fields[key]
    if key in ("seed", "bots"):
        remedy = f"Give it as --{key}."
    else:
        nearest = fields[difflib.get_close_matches(key, fields, n=1, cutoff=0)[0]].name
        if not choice.key.islower():  # answer in the writer's own style
            nearest = re.sub(r"_(.)", lambda letter: letter[1].upper(), nearest)
        remedy = f"The nearest is '{nearest}'; `arena games` lists them all."
    raise InputError(f"there is no setting '{choice.key}'. {remedy}", choice.file, choice.line)
