"""Helpers that many tests share: running the command, requiring tools, and waiting."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ARENA = [sys.executable, "-m", "arena"]
CASES = Path(os.environ.get("ARENA_CASES", ROOT.parent / "shared" / "cases"))


def arena_command(*words, **options):
    command = [*ARENA, *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)


def run_json(game, *words):
    done = arena_command("run", game, *words, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def kit(game, language):
    return ROOT / "arena" / "games" / game / "kits" / language


def require(tool):
    """Skips the test if the tool is missing. In CI, the test fails instead."""
    if not shutil.which(tool):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")


def require_sandbox():
    from arena.transports.workspace.sandbox_probe import why_unavailable

    if reason := why_unavailable():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no sandbox: {reason}")


def eventually(condition, seconds=20, pause=0.02):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return value
