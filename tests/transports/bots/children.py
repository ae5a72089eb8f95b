"""Starts processes in each way that might outlive it, and lists them in the file $PIDS."""

import os
import subprocess
import time
from pathlib import Path


def daemon():
    reader, writer = os.pipe()
    if not os.fork():
        os.setsid()
        if not os.fork():
            os.write(writer, b"%d" % os.getpid())
            time.sleep(100)
        os._exit(0)
    return int(os.read(reader, 20))


class Bot:
    def reset(self, *_):
        sleep = ["sleep", "100"]
        pids = [
            os.getpid(),
            subprocess.Popen(sleep).pid,
            subprocess.Popen(sleep, env={"PATH": os.environ["PATH"]}).pid,
            subprocess.Popen(sleep, start_new_session=True).pid,
            daemon(),
        ]
        Path(os.environ["PIDS"]).write_text(" ".join(map(str, pids)) + "\n")

    def move(self, status):
        time.sleep(float(os.environ.get("THINK", 0)))
        return []


players = [Bot()]
