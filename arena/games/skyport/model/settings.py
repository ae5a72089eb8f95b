"""Skyport's settings."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal

from arena.core import limits
from arena.core.settings import Settings, rounds_setting, seconds_setting, setting


@dataclasses.dataclass(frozen=True, kw_only=True)
class SkyportSettings(Settings):
    rounds: int = rounds_setting(100, "length of the match; a round is a turn for every player")
    timeout: float = seconds_setting(3.0, "seconds for one turn", "turn_time")
    seconds: float | None = setting(
        None, "end after this many seconds, as skyport-logic does", least=0.001, most=7 * 86_400
    )
    size: int | None = setting(
        None, "hexes along a side of a random map; none means automatic", least=7, most=100
    )
    dialect: Literal["reference", "documented"] = setting(
        "reference", "the protocol as skyport-logic sends it, or as it is documented"
    )
    pause: float = setting(
        0.002, "seconds of silence before a gamestate, on sockets", least=0, most=1
    )

    @property
    def time_limit(self) -> float | None:
        return self.seconds

    @classmethod
    def implied(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        return {"rounds": limits.ROUNDS} if given.get("seconds") else {}
