"""Every game as a PettingZoo environment, and a policy as a bot. See docs/rl.md."""

import importlib.util
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Any, Literal

from arena.core.config import script_overrides
from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.core.rl_encoding import Encoding
from arena.rl.bot import PolicyBot
from arena.rl.policy_seat import parts

__all__ = ["Encoding", "PolicyBot", "env", "parts"]


def env(
    game: str,
    players: int = 2,
    *,
    rounds: int | None = None,
    map: str | PathLike[str] | None = None,
    config: str | PathLike[str] | None = None,
    settings: Mapping[str, object] | None = None,
    reward: Literal["score", "rank"] = "score",
) -> Any:
    """A PettingZoo `AECEnv`. The options that `arena.run` also has mean the same here."""
    if not importlib.util.find_spec("pettingzoo"):
        raise InputError("training needs PettingZoo. Install it: pip install 'course-arena[rl]'")
    # Imported here, since a bot that plays a policy does not need these modules.
    import logging

    from pettingzoo.utils import OrderEnforcingWrapper

    from arena.api.match import plan_match
    from arena.rl.environment import Environment

    overrides = script_overrides(settings, rounds=rounds, map=map and fspath(map))
    warn = logging.getLogger("arena").warning
    plan = plan_match(find_game(game), (), fspath(config or ""), overrides, None, warn)
    return OrderEnforcingWrapper(Environment(plan, players, reward))
