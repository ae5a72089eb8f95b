"""Plays and checks matches from a script. See docs/python-api.md."""

import logging
from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path

from arena.api.match import plan_match, play
from arena.core.config import script_overrides
from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.core.replay.verification import Verdict, verify_replay
from arena.core.results import PlayerResult, Result
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.sandbox_probe import require_sandbox

__all__ = ["InputError", "PlayerResult", "Result", "Verdict", "run", "verify"]

_AnyPath = str | PathLike[str]
_log = logging.getLogger("arena")
_folder_notes_given: set[str] = set()


def run(
    game: str,
    bots: Iterable[_AnyPath] = (),
    *,
    rounds: int | None = None,
    map: _AnyPath | None = None,
    seed: int | None = None,
    config: _AnyPath | None = None,
    settings: Mapping[str, object] | None = None,
    timeout: float | None = None,
    replay: _AnyPath | None = None,
    in_process: bool = False,
    sandbox: bool = False,
) -> Result:
    """Play one match, as `arena run` does. A replay is saved only if `replay` names a file."""
    overrides = script_overrides(settings, rounds=rounds, map=map and fspath(map), timeout=timeout)
    words = [fspath(bot) for bot in ([bots] if isinstance(bots, str | PathLike) else bots)]
    plan = plan_match(find_game(game), words, fspath(config or ""), overrides, seed, _warn)
    if sandbox:
        require_sandbox(in_process)
    path, limits = Path(replay) if replay else None, SandboxLimits() if sandbox else None
    return play(plan, _warn, path, in_process=in_process, sandbox=limits)


def verify(replay: _AnyPath) -> Verdict:
    """Play a replay's answers through the rules again, as `arena verify` does."""
    return verify_replay(Path(replay))


def _warn(text: str) -> None:
    """A script may play many matches, but hears only once that a folder is too large to copy."""
    if text not in _folder_notes_given:
        _log.warning(text)
    if "is too large to copy" in text:
        _folder_notes_given.add(text)
