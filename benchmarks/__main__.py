"""Prints the figures of the games named, or of all, and exits with 1 if a target is missed."""

import sys
import tempfile
from pathlib import Path

from benchmarks import roborally, robotrace, skyport

GAMES = {"robotrace": robotrace.figures, "roborally": roborally.figures, "skyport": skyport.figures}

chosen = sys.argv[1:] or list(GAMES)
if not GAMES.keys() >= set(chosen):
    print(f"usage: python -m benchmarks [{' | '.join(GAMES)}]...", file=sys.stderr)
    sys.exit(2)

missed = False
for game in chosen:
    print(f"{game}:", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        for figure in GAMES[game](Path(scratch)):
            print(f"  {figure}", flush=True)
            missed |= figure.missed
sys.exit(missed)
