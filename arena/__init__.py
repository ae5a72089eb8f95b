"""Host a bot-programming course or contest. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arena.api import InputError, PlayerResult, Result, Verdict, run, verify

__all__ = ["InputError", "PlayerResult", "Result", "Verdict", "run", "verify"]


def __getattr__(name: str) -> object:
    # The import is late because every bot process imports this file and needs none of it.
    if name in __all__:
        from arena import api

        return getattr(api, name)
    raise AttributeError(f"module 'arena' has no attribute '{name}'")
