"""The source of an honest bot, and of two bots that use up the machine. They fit every game."""

THINK = """
import time
def think(seconds):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass
"""
DETACH_FIVE = """
import functools, os, time
@functools.cache
def detach_five():
    for _ in range(5):
        if not os.fork():
            os.setsid()
            until = time.monotonic() + 60 * (not os.fork())
            while time.monotonic() < until:
                pass
            os._exit(0)
"""
_FILL = """
import contextlib, time
def fill():
    with contextlib.suppress(OSError):
        for number in range(20):
            with open(f"/tmp/{number}", "wb") as file:
                file.write(bytes(500_000))
    time.sleep(0.15)
"""
_BOT = """
class Bot:
    def move(self, *_):
        {}
        return []

    act = move

players = [Bot()]
"""
THINKER = THINK + _BOT.format("think(0.1)")  # for a time limit of 0.2 seconds
HOG = DETACH_FIVE + _BOT.format("detach_five(); time.sleep(0.05)")
FILLER = _FILL + _BOT.format("fill()")  # only for the sandbox, which has a /tmp of its own
