"""Jobs and snapshots that are made by hand, without a course."""

import hashlib
import zipfile

from arena.core.registry import find_game
from arena.tournament.execution.jobs import make_job
from arena.tournament.records import Snapshot

_BOT = """
import os, signal, time
from pathlib import Path
from player_base import Player

class Bot(Player):
    player_name = "its own name"

    def move(self, status):
        {}
        return []

players = [Bot(), Bot()]
"""


def snapshot(folder, code, main="bot.py"):
    digest = hashlib.sha256(code.encode()).hexdigest()
    member = zipfile.ZipInfo(main)
    member.external_attr = (0o755 if code.startswith("#!") else 0o644) << 16
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / f"{digest}.zip", "w") as archive:
        archive.writestr(member, code)
    return Snapshot(digest, f"{main}:0" if main.endswith(".py") else main)


def bot(folder, *lines):
    """A Robot Race bot that runs these lines for each move."""
    return snapshot(folder, _BOT.format("\n        ".join(lines)))


def bundled(folder, name):
    return snapshot(folder, find_game("robotrace").bots[name].read_text("utf-8"))


def job(*snapshots, seed=1, rounds=1, timeout=30.0, in_process=False, keep="result", sandbox=None):
    settings = find_game("robotrace").game.settings_type(rounds=rounds, timeout=timeout)
    bots = dict(zip(("ada", "bob", "cy"), snapshots, strict=False))
    options = {"keep": keep, "sandbox": sandbox, "in_process": in_process}
    return make_job("robotrace", settings, None, seed, bots, **options)


def faults(played):
    return [[fault.kind for fault in player.first_faults] for player in played.result.players]
