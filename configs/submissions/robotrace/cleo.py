"""Broken on purpose: it reads a file that was not handed in."""

from pathlib import Path

players = Path("weights.txt").read_text()
