"""Turns what people write, in a config file or on the command line, into a game's settings."""

import dataclasses
import difflib
import re
import reprlib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

from arena.core.errors import InputError
from arena.core.settings import Settings
from arena.core.yamltext import Entry, read_flat_record

S = TypeVar("S", bound=Settings)

VERSION = 1


class Choice(NamedTuple):
    """One setting as somebody wrote it, and where."""

    key: str
    value: object
    file: Path | None = None
    line: int | None = None


def read_config(path: Path, game: str, settings_type: type[Settings]) -> list[Choice]:
    fields = _fields_by_spelling(settings_type)
    choices: dict[str, Choice] = {}
    for key, value, line in without_heading(read_flat_record(path), path, game):
        choice = Choice(key, value, path, line)
        name = _field_for(choice, fields).name
        if name in choices:
            problem = f"'{key}' is already set in line {choices[name].line}. Keep one."
            raise InputError(problem, path, line)
        if name == "map" and isinstance(value, str):
            beside = path.parent / value.replace("\\", "/")
            choice = choice._replace(value=str(beside) if beside.is_file() else value)
        choices[name] = choice
    return list(choices.values())


def without_heading(entries: list[Entry], path: Path, game: str) -> list[Entry]:
    """Check and remove the optional `version` and `game` that our YAML files may carry."""
    for key, value, line in entries:
        if spelling(key) == "version" and value != str(VERSION):
            problem = f"this arena reads version {VERSION}, not {reprlib.repr(value)}. Upgrade it."
            raise InputError(problem, path, line)
        if spelling(key) == "game" and not (isinstance(value, str) and spelling(value) == game):
            raise InputError(f"this is for {reprlib.repr(value)}, not for {game}.", path, line)
    return [entry for entry in entries if spelling(entry.key) not in ("version", "game")]


def build_settings(settings_type: type[S], choices: Iterable[Choice]) -> S:
    """The defaults, changed by each choice in turn."""
    fields = _fields_by_spelling(settings_type)
    values = {}
    for choice in choices:
        field = _field_for(choice, fields)
        limits = {bound: field.metadata[bound] for bound in ("ge", "le")}
        values[field.name] = convert(choice, field.type, **limits)
    return settings_type(**values)


def convert(choice: Choice, wanted: Any, ge: float | None = None, le: float | None = None) -> Any:
    import pydantic  # slow to import, and not every command needs it

    value = choice.value
    if isinstance(value, str):
        value = None if value.strip().lower() in ("none", "null") else value.strip()
    elif isinstance(value, bool | Path):
        value = str(value)  # or True would pass for the number 1
    try:
        adapter = pydantic.TypeAdapter[Any](Annotated[wanted, pydantic.Field(ge=ge, le=le)])
        return adapter.validate_python(value)
    except pydantic.ValidationError as error:
        reason = error.errors()[0]["msg"].replace("Input should", "it should").split(", unable")[0]
        problem = f"{choice.key} cannot be {'empty' if value is None else reprlib.repr(value)}"
        raise InputError(f"{problem}: {reason}.", choice.file, choice.line) from None


def spelling(key: str) -> str:
    """What `gold_per_round`, `goldPerRound` and `gold-per-round` have in common."""
    return re.sub(r"[\s_-]", "", key).lower()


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
