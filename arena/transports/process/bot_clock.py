"""Times a bot so that nothing else on the machine can make it late.

While a bot is ready to run, its clock advances only by the CPU time that it gets. While it sleeps,
its clock advances like a normal clock. If it has to wait for a core, the bots of its match that are
not thinking are paused. Most answers come before the first measurement, and so cost nothing.
"""

from collections.abc import Callable
from time import perf_counter
from typing import TypeVar

from arena.core.tasks import Task
from arena.transports.process.child import Process

T = TypeVar("T")

Read = Callable[[float], Task[T | None]]
"""Waits for something from a bot, and gives None at the deadline. It may be called again."""

_MEASURE_SECONDS = 0.05
_NOISE_SECONDS = 0.005  # a shorter wait for a core counts as the bot's own time
_FREEZE_SECONDS = 0.1  # if the arena itself wakes up this late, the machine stood still
# A bot could hide CPU time in processes that end between two measurements. This bounds its gain.
MOST_TIMES_THE_LIMIT = 8


def wait_for_bot(process: Process, read: Read[T], seconds: float) -> Task[T | None]:
    """What `read` gives, or None once the bot has had `seconds` on its own clock."""
    step = min(_MEASURE_SECONDS, seconds / 10)
    process.resume()
    process.is_thinking = True
    try:
        for rival in process.rivals():
            if rival.was_busy and not rival.is_thinking:
                rival.pause()
        if (answer := (yield from read(perf_counter() + step))) is not None:
            return answer
        return (yield from _wait_and_measure(process, read, seconds - step, step))
    finally:
        process.is_thinking = False
        for rival in process.rivals():
            rival.resume()


def _wait_and_measure(
    process: Process, read: Read[T], seconds: float, step: float
) -> Task[T | None]:
    before, measured_at = process.cpu_usage(), perf_counter()
    elapsed = used = 0.0
    left = seconds
    while left > 0 and elapsed < MOST_TIMES_THE_LIMIT * seconds:
        planned = min(step, max(left, _NOISE_SECONDS))
        if (answer := (yield from read(perf_counter() + planned))) is not None:
            return answer
        now, passed = process.cpu_usage(), perf_counter() - measured_at
        measured_at += passed
        cpu = max(0.0, now.seconds - before.seconds)  # a process may have ended unseen
        if passed > planned + _FREEZE_SECONDS:
            passed = min(passed, max(planned, cpu))
        elapsed += passed
        used += cpu if before.is_runnable and now.is_runnable else max(cpu, passed)
        before, left = now, seconds - elapsed
        if (waited := elapsed - used) > _NOISE_SECONDS:
            left += waited
            for rival in process.rivals():
                if not rival.is_thinking:
                    rival.pause()
    return None
