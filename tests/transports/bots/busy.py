"""Uses 0.1 s of CPU time in round 1, and a child of it as much in round 2."""

import subprocess
import sys

WORK = "import time\nend = time.process_time() + 0.1\nwhile time.process_time() < end: pass"


class Bot:
    def round_begin(self, r):
        if r == 1:
            exec(WORK, {})
        if r == 2:
            subprocess.run([sys.executable, "-S", "-c", WORK], check=True)

    def move(self, status):
        return []


players = [Bot()]
