"""A script with Windows line ends runs, and the student's file stays as it is."""

import sys
from pathlib import Path

import pytest

import arena
from arena.core.files.scripts import unix_script
from arena.core.registry import find_game
from arena.tournament.submissions.snapshots import snapshot_bot
from arena.transports.sandbox.limits import SandboxLimits
from tests.support import require_sandbox

FILES = {
    "bot.yaml": b"build: ./make\r\nrun: ./play\r\n",
    "make": b"#!/bin/sh\r\ntouch built\r\n",
    "play": b"#!/usr/bin/env sh\r\n. ./moves.sh\r\n",
    "moves.sh": b"if test -f built; then\r\necho 'moves: []'\r\nelse exit 1\r\nfi\r\n",
}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows runs no shell scripts")
@pytest.mark.parametrize("sandbox", [False, True])
def test_scripts_build_and_play(sandbox):
    if sandbox:
        require_sandbox()
    Path("ada").mkdir()
    for name, data in FILES.items():
        Path("ada", name).write_bytes(data)
        Path("ada", name).chmod(0o755)
    [player] = arena.run("robotrace", ["ada"], rounds=1, timeout=30, sandbox=sandbox).players
    assert player.first_faults == []
    limits = SandboxLimits() if sandbox else None
    snapshot_bot("ada", find_game("robotrace"), Path("snapshots").absolute(), limits)
    assert {path.name: path.read_bytes() for path in Path("ada").iterdir()} == FILES


@pytest.mark.parametrize("data", [b"1,2\r\n", b"#!/bin/sh\necho '\r\n'", b"#!/bin/sh\r\nPK\0\r\n"])
def test_other_files_keep_their_line_ends(data):
    Path("file").write_bytes(data)
    assert unix_script(Path("file")) is None
