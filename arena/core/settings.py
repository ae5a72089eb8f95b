"""How a game declares its settings, as the fields of a dataclass."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from arena.core import limits

T = TypeVar("T")


def setting(
    default: T,
    meaning: str,
    *,
    least: float | None = None,
    most: float | None = None,
    aliases: tuple[str, ...] = (),
) -> T:
    """A field of a `Settings` class. Its name also works in camelCase and with hyphens."""
    metadata: dict[str, Any] = {"meaning": meaning, "ge": least, "le": most, "aliases": aliases}
    return dataclasses.field(default=default, metadata=metadata)


def rounds_setting(default: int, meaning: str, *aliases: str) -> int:
    return setting(default, meaning, least=1, most=limits.ROUNDS, aliases=aliases)


def seconds_setting(default: float, meaning: str, *aliases: str) -> float:
    return setting(default, meaning, least=0.001, most=86_400, aliases=aliases)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings of every game. A subclass adds its own, and may change these defaults."""

    rounds: int = rounds_setting(1000, "length of the match")
    map: str | None = setting(None, "a map file, or the name of a bundled map")
    timeout: float = seconds_setting(2.0, "seconds for one answer")
    start_timeout: float = seconds_setting(15.0, "seconds for each of building, loading, set-up")

    @property
    def time_limit(self) -> float | None:
        """The seconds from round 1 until the match is ended, or None if there is no such limit."""
        return None

    @classmethod
    def implied(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """Defaults that depend on the settings that were given."""
        return {}
