"""The settings of a RoboRally match."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal

from arena.core.settings import Settings, rounds_setting, setting
from arena.games.roborally.model.messages import Pushing


@dataclasses.dataclass(frozen=True, kw_only=True)
class RallySettings(Settings):
    rounds: int = rounds_setting(100, "the maximum number of turns", "turns")
    map: str | None = setting(None, "a scenario file, or a bundled one", aliases=("scenario",))
    pushing: Pushing = setting(
        "board-game", "board-game: whole rows are pushed; jar: one robot, and only forwards"
    )
    power_down: Literal["in-turn", "together"] = setting(
        "in-turn", "power down is announced in-turn or together"
    )
    dialect: Literal["documented", "jar"] = setting(
        "documented", "the protocol that programs speak: documented or jar"
    )
    deck_seed: int | None = setting(
        None, "shuffle as magross/RoboRally's server does", least=-(2**63), most=2**63 - 1
    )

    @classmethod
    def implied(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """Clients of the jar dialect also expect the rules of magross/RoboRally's server."""
        return {"pushing": "jar", "power_down": "together"} if given.get("dialect") == "jar" else {}
