"""Tells a slow bot from a hung one, in the same way on every transport."""

from time import perf_counter

from arena.core.errors import BotError

_HANGS_TO_SIT_OUT = 2


def late(seconds: float) -> BotError:
    return BotError("timeout", f"answered after the limit of {seconds:g} s")


def grace_deadline(seconds: float) -> float:
    """How long a late bot may go on. It keeps its memory, and meets the next round afresh."""
    return perf_counter() + min(max(3 * seconds, 1.0), 6.0)


class Hangs:
    """Counts the times that one bot outlasted its grace."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, seconds: float, where: str = "", *, stopped: bool = True) -> BotError:
        self._count += 1
        final = not stopped or self._count >= _HANGS_TO_SIT_OUT
        cause = f"hung: no answer long after the limit of {seconds:g} s"
        return BotError("timeout", cause, where, final=final)
