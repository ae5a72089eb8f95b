"""Prints every figure, and exits with 1 if a target is missed."""

import sys
import tempfile
from pathlib import Path

from benchmarks import robotrace

missed = False
with tempfile.TemporaryDirectory() as scratch:
    for figure in robotrace.figures(Path(scratch)):
        print(figure, flush=True)
        missed |= figure.missed
sys.exit(missed)
