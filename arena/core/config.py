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
from arena.core.text import normalised_key as normalised_key

if TYPE_CHECKING:
    from arena.core.files.yaml_reader import YamlEntry

S = TypeVar("S", bound=Settings)

VERSION = 1

# In German, 2.000 means 2000. Without this check it would be read as the whole number 2.
_THOUSANDS_SEPARATORS = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ]\d{3})+")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")


class SettingOverride(NamedTuple):
    """One setting as the user wrote it, with its file and line if it has them."""

    key: str
    value: object
    file: Path | None = None
    line: int | None = None


def set_overrides(assignments: Iterable[str] | None) -> list[SettingOverride]:
    """Reads the KEY=VALUE arguments of --set."""
    overrides = []
    for assignment in assignments or ():
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, and '{assignment}' has no '='.")
        overrides.append(SettingOverride(key, value))
    return overrides


def option_overrides(**options: object) -> list[SettingOverride]:
    """Reads options such as --rounds. An option is None if the user did not give it."""
    return [SettingOverride(key, value) for key, value in options.items() if value is not None]


def script_overrides(
    settings: Mapping[str, object] | None, **options: object
) -> list[SettingOverride]:
    """Reads the arguments of a function of the Python API."""
    return [SettingOverride(*item) for item in (settings or {}).items()] + option_overrides(
        **options
    )


def read_seed(given: object) -> int:
    seed: int = convert(SettingOverride("seed", given), int, 0, limits.SEED)
    return seed


def read_config(path: Path, game: str, settings_type: type[Settings]) -> list[SettingOverride]:
    # YAML is slow to import, and most matches have no config.
    from arena.core.files.yaml_reader import read_flat_mapping

    fields = _fields_by_spelling(settings_type)
    overrides: dict[str, SettingOverride] = {}
    entries = read_flat_mapping(path, ["version", "game", *fields])
    for key, value, line in without_version_and_game(entries, path, game):
        override = SettingOverride(key, value, path, line)
        name = _field_for(override, fields).name
        if name in overrides:
            problem = f"'{key}' is already set in line {overrides[name].line}. Keep one."
            raise InputError(problem, path, line)
        if name == "map" and isinstance(value, str):
            override = override._replace(value=map_beside(value, path, line))
        overrides[name] = override
    return list(overrides.values())


def without_version_and_game(
    entries: list["YamlEntry"], path: Path, game: str
) -> list["YamlEntry"]:
    """Check and remove the optional `version` and `game` that our YAML files may carry."""
    for key, value, line in entries:
        if normalised_key(key) == "version":
            version = convert(SettingOverride(key, value, path, line), int, ge=1)
            if version > VERSION:
                problem = f"this arena reads version {VERSION}, not {version}. Upgrade the arena."
                raise InputError(problem, path, line)
        if normalised_key(key) == "game":
            named = convert(SettingOverride(key, value, path, line), str)
            if normalised_key(named) != normalised_key(game):
                raise InputError(f"this is for {reprlib.repr(named)}, not for {game}.", path, line)
    return [entry for entry in entries if normalised_key(entry.key) not in ("version", "game")]


def build_settings(settings_type: type[S], overrides: Iterable[SettingOverride]) -> S:
    """Starts from the defaults and applies the overrides in order."""
    fields = _fields_by_spelling(settings_type)
    values = {}
    for override in overrides:
        field = _field_for(override, fields)
        bounds = {bound: field.metadata[bound] for bound in ("ge", "le")}
        values[field.name] = convert(override, field.type, **bounds)
    return settings_type(**{**settings_type.implied(values), **values})


def convert(
    override: SettingOverride, wanted: Any, ge: float | None = None, le: float | None = None
) -> Any:
    import pydantic  # slow to import, and not every command needs it

    value = override.value
    if isinstance(value, str):
        value = _normalised_value(value.strip(), wanted)
        if value and _allows_type(wanted, int) and _THOUSANDS_SEPARATORS.fullmatch(value):
            problem = f"{override.key} cannot be {reprlib.repr(value)}: write it in digits alone."
            raise InputError(problem, override.file, override.line)
        if value and _allows_type(wanted, float) and _DECIMAL_COMMA.fullmatch(value):
            value = _with_decimal_point(value, override)
    elif isinstance(value, bool | Path):
        value = str(value)  # otherwise True would be accepted as the number 1
    try:
        adapter = pydantic.TypeAdapter[Any](Annotated[wanted, pydantic.Field(ge=ge, le=le)])
        return adapter.validate_python(value)
    except pydantic.ValidationError as error:
        reason = error.errors()[0]["msg"].replace("Input should", "it should").split(", unable")[0]
        if _allows_type(wanted, float) and "," in str(value):
            reason += ", with a decimal point and no comma"
        problem = f"{override.key} cannot be {'empty' if value is None else reprlib.repr(value)}"
        raise InputError(f"{problem}: {reason}.", override.file, override.line) from None


def _normalised_value(text: str, wanted: Any) -> str | None:
    if text.lower() in ("none", "null"):
        return None
    if _allows_type(wanted, str):
        return text
    options = {
        normalised_key(option): option for option in get_args(wanted) if isinstance(option, str)
    }
    return options.get(normalised_key(text), unicodedata.normalize("NFKC", text))


def _with_decimal_point(number: str, override: SettingOverride) -> str:
    decimal = number.replace(",", ".")
    if _THOUSANDS_SEPARATORS.fullmatch(number):
        problem = (
            f"{override.key} cannot be '{number}': the comma may separate thousands or decimals. "
            f"Write {number.replace(',', '')} or {float(decimal):g}."
        )
        raise InputError(problem, override.file, override.line)
    return decimal


def _allows_type(wanted: Any, kind: type) -> bool:
    return kind in (wanted, *get_args(wanted))


def map_beside(name: str, config: Path, line: int) -> str:
    """Looks for the map beside the config first. A name without a path may be a bundled map."""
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
        normalised_key(name): field
        for field in dataclasses.fields(settings_type)
        for name in (field.name, *field.metadata["aliases"])
    }


def _field_for(
    override: SettingOverride, fields: dict[str, dataclasses.Field[Any]]
) -> dataclasses.Field[Any]:
    key = normalised_key(override.key)
    if key in fields:
        return fields[key]
    if key in ("seed", "bots"):
        remedy = f"Give it as --{key}."
    else:
        nearest = fields[difflib.get_close_matches(key, fields, n=1, cutoff=0)[0]].name
        if not override.key.islower():  # suggest camelCase if the user wrote camelCase
            nearest = re.sub(r"_(.)", lambda letter: letter[1].upper(), nearest)
        remedy = f"The nearest is '{nearest}'; `arena games` lists them all."
    raise InputError(
        f"there is no setting '{override.key}'. {remedy}", override.file, override.line
    )
