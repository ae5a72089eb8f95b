"""The one place where jobs are made."""

import dataclasses
import uuid
from collections.abc import Mapping

from arena.core.settings import Settings
from arena.tournament.records import Job, Keep, Snapshot
from arena.transports.sandbox.limits import SandboxLimits


def make_job(
    game: str,
    settings: Settings,
    map_text: str | None,
    seed: int,
    bots: Mapping[str, Snapshot],
    *,
    keep: Keep,
    sandbox: SandboxLimits | None = None,
    in_process: bool = False,
) -> Job:
    """`bots` are in the order of their seats. Each job gets a new id."""
    return Job(
        id=uuid.uuid4().hex,
        game=game,
        settings=dataclasses.asdict(settings),
        map_text=map_text,
        seed=seed,
        names=tuple(bots),
        snapshots=tuple(bots.values()),
        sandbox=dataclasses.asdict(sandbox) if sandbox else None,
        in_process=in_process,
        keep=keep,
    )
