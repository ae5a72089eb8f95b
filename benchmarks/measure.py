"""What the benchmarks share: the baseline, and how a figure is shown."""

import os
import subprocess
import sys
from time import perf_counter
from typing import NamedTuple

_ECHO = "import os\nwhile data := os.read(0, 4096): os.write(1, data)"


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and self.value > self.at_most

    def __str__(self) -> str:
        verdict = f"{'MISSED' if self.missed else 'met'}: at most {self.at_most}"
        line = f"{self.what:<62}{self.value:>9.1f} {self.unit:<4}"
        return f"{line} {verdict}" if self.at_most else line


def bare_round_trip(processes: int, rounds: int = 5000) -> float:
    """Seconds per request and reply with echo processes, which are all asked and then all read."""
    command = [sys.executable, "-c", _ECHO]
    children = [
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for _ in range(processes)
    ]
    pipes = [(c.stdin.fileno(), c.stdout.fileno()) for c in children if c.stdin and c.stdout]
    started = 0.0
    for number in range(rounds + 1):
        if number == 1:  # the first round waited for the interpreters
            started = perf_counter()
        for request, _ in pipes:
            os.write(request, b"ping\n")
        for _, reply in pipes:
            os.read(reply, 4096)
    seconds = perf_counter() - started
    for child in children:
        child.communicate()
    return seconds / (rounds * processes)
