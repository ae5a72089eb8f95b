"""Short matches of the tiny bots beside this file."""

import sys
from pathlib import Path

import pytest

from arena import api
from arena.core.replay.file_format import read_replay
from arena.core.runner import Step

BOTS = Path(__file__).parent / "bots"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX processes")


def play(bots, folder, rounds=3, timeout=30, **options):
    """Each bot's result by file name, with its replies by round."""
    replay = folder / "match.arena"
    result = api.run(
        "robotrace", bots, rounds=rounds, timeout=timeout, seed=1, replay=replay, **options
    )
    assert result.rounds == rounds
    steps = [step for step in read_replay(replay)[1] if isinstance(step, Step)]
    return {
        Path(player.bot).name: (player, [step.replies[seat] for step in steps])
        for seat, player in enumerate(result.players)
    }


def faults(player):
    return {kind: count for kind, count in player.faults.items() if count}


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path
