"""The hashes under which results are stored. They change only if the result can change."""

import dataclasses
import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import msgspec

from arena.core.game import Game
from arena.core.settings import Settings
from arena.tournament.records import Job, Snapshot
from arena.transports.sandbox.limits import SandboxLimits

# The first release hashed its package version. That text now stands for version 1 of all rules.
_FIRST_RULES = "0.1.0"
# Like `Game.added_settings`. These values stay as they are, even if a default changes.
_ADDED_LIMITS = {"disk_mb": 256}
# Changing this list renames the saved trial results, so every entry would be tried again.
_TRIAL_FIELDS = ("game", "map_text", "seed", "names", "in_process", "keep")


def conditions_hash(
    game: Game[Any],
    settings: Settings,
    map_: tuple[str, str | None],
    sandbox: SandboxLimits | None,
    in_process: bool,
) -> str:
    """A hash of what all matches of a contest on one map have in common."""
    # A map counts by its name and text, so that the course's folder may move.
    values = _settings(game, dataclasses.asdict(settings)) | {"map": None}
    limits = _limits(dataclasses.asdict(sandbox) if sandbox else None)
    version = _raised_versions(game) or _FIRST_RULES
    return _digest(((version, (game.name, values), limits, in_process), map_))


def match_key(
    contest: str, stage: str, conditions: str, seed: int, bots: Sequence[tuple[str, Snapshot]]
) -> str:
    """`bots` are in the order of their seats."""
    seats = [(name, snapshot.hashed_values()) for name, snapshot in bots]
    return _digest(((contest, stage, conditions), seed, seats))


def trial_name(game: Game[Any], job: Job) -> str:
    """The name of the file with the result of a trial match, for the bot in its first seat."""
    values = {name: getattr(job, name) for name in _TRIAL_FIELDS}
    values["settings"] = _settings(game, job.settings)
    values["sandbox"] = _limits(job.sandbox)
    values["snapshots"] = [one.hashed_values() for one in job.snapshots]
    if versions := _raised_versions(game):
        values["rules"] = versions
    trial = hashlib.sha256(msgspec.json.encode(values, order="sorted"))
    return f"{job.snapshots[0].digest}-{trial.hexdigest()[:16]}.json"


def _raised_versions(game: Game[Any]) -> list[tuple[str, int]]:
    """Every base class counts, so that a variant's own version cannot hide that of its base."""
    return [
        (getattr(base, "name", ""), version)
        for base in type(game).__mro__
        if (version := vars(base).get("rules_version", 1)) != 1
    ]


def _settings(game: Game[Any], values: Mapping[str, Any]) -> dict[str, Any]:
    added: dict[str, object] = {}
    for base in reversed(type(game).__mro__):
        added |= vars(base).get("added_settings", {})
    return _without(added, values)


def _limits(values: Mapping[str, int] | None) -> dict[str, Any] | None:
    return None if values is None else _without(_ADDED_LIMITS, values)


def _without(added: Mapping[str, object], values: Mapping[str, Any]) -> dict[str, Any]:
    """Leaves out the added fields that have the value at which nothing changes."""
    return {
        name: value for name, value in values.items() if name not in added or added[name] != value
    }


def _digest(value: object) -> str:
    return hashlib.blake2b(msgspec.json.encode(value, order="sorted"), digest_size=12).hexdigest()
