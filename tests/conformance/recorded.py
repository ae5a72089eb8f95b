"""Finds the cases that were recorded from a game's original program."""

import json
from pathlib import Path

import pytest

from tests.support import CASES

KEPT = Path(__file__).parent / "cases"


def case_files(game, pattern="*.jsonl"):
    """Those under $ARENA_CASES/GAME or, without that folder, the ones kept in the project."""
    folder = CASES / game if (CASES / game).is_dir() else KEPT / game
    files = sorted(folder.rglob(pattern))
    assert files, f"{folder} holds no {pattern}"
    return files


def recorded_cases(game, pattern="*.jsonl"):
    """A test parameter for each line of each file."""
    cases = []
    for path in case_files(game, pattern):
        for number, line in enumerate(path.read_text("utf-8-sig").split("\n"), 1):
            if line.strip():
                case = json.loads(line)
                cases.append(pytest.param(case, id=f"{path.stem}-{case.get('name', number)}"))
    return cases
