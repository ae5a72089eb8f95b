"""Tells a late bot from a hung one, in the same way on every transport."""

from typing import Any, TypeVar

from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.transports.process.bot_clock import Read, wait_for_bot
from arena.transports.process.child import Process

T = TypeVar("T")

_HANGS_TO_DROP_OUT = 2


def read_in_time(process: Process, read: Read[T], seconds: float) -> Task[T | None]:
    """The bot's answer, or None if the bot hangs. Raises `BotError` if it is only late."""
    if (answer := (yield from wait_for_bot(process, read, seconds))) is None:
        yield from raise_if_late(process, read, seconds)
    return answer


def raise_if_late(process: Process, read: Read[Any], seconds: float) -> Task[None]:
    """Give a bot that has missed its limit the grace period. Returns only if the bot hangs.

    A late answer is read and thrown away, so that it cannot be taken for the next answer, and the
    bot keeps its memory.
    """
    grace_period = min(max(3 * seconds, 1.0), 6.0)
    if (yield from wait_for_bot(process, read, grace_period)) is not None:
        raise late(seconds)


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
