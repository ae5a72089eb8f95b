"""Prints the figures of the parts named, or of all, and exits with 1 if a target is missed."""

import sys
import tempfile
from pathlib import Path

from benchmarks import roborally, robotrace, skyport, tournament, viewer

PARTS = {
    "robotrace": robotrace.figures,
    "roborally": roborally.figures,
    "skyport": skyport.figures,
    "viewer": viewer.figures,
    "tournament": tournament.figures,
}

chosen = sys.argv[1:] or list(PARTS)
if not PARTS.keys() >= set(chosen):
    print(f"usage: python -m benchmarks [{' | '.join(PARTS)}]...", file=sys.stderr)
    sys.exit(2)

missed = False
for part in chosen:
    print(f"{part}:", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        for figure in PARTS[part](Path(scratch)):
            print(f"  {figure}", flush=True)
            missed |= figure.missed
sys.exit(missed)
