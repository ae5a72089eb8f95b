"""Tells a late bot from a hung one, in the same way on every transport."""

from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

from arena.core.errors import BotError
from arena.core.tasks import Task

T = TypeVar("T")

_HANGS_TO_DROP_OUT = 2


def read_in_time(
    read: Callable[[float], Task[T | None]],
    seconds: float,
    read_late: Callable[[float], Task[object]] | None = None,
) -> Task[T | None]:
    """The bot's answer, or None if the bot hangs. `read` takes a deadline, and gives None at it.

    A bot that answers within the grace period is only late. Its answer is read and thrown away, so
    that it cannot be taken for the next answer, and the bot keeps its memory. A protocol that
    treats a late answer differently passes `read_late`, which is used in the grace period.
    """
    if (answer := (yield from read(perf_counter() + seconds))) is not None:
        return answer
    grace_period = min(max(3 * seconds, 1.0), 6.0)
    if (yield from (read_late or read)(perf_counter() + grace_period)) is not None:
        raise late(seconds)
    return None


def late(seconds: float) -> BotError:
    return BotError("timeout", f"answered after the limit of {seconds:g} s")


class HangCounter:
    """Counts the times that one bot gave no answer within its grace period."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, seconds: float, detail: str = "", *, can_go_on: bool = True) -> BotError:
        self._count += 1
        final = not can_go_on or self._count >= _HANGS_TO_DROP_OUT
        cause = f"hung: no answer long after the limit of {seconds:g} s"
        return BotError("timeout", cause, detail, final=final)
