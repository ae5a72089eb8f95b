"""Talks with many bots at once, in one thread.

A talk is a generator that yields whenever it has to wait for a bot. That keeps a protocol
readable from top to bottom, at a fraction of an event loop's cost per message.
"""

import os
import select
import sys
from collections.abc import Generator, Mapping
from time import perf_counter, sleep
from typing import NamedTuple, TypeAlias, TypeVar

K = TypeVar("K")
T = TypeVar("T")


class Wait(NamedTuple):
    """Resume when one of these file descriptors is ready, or at the deadline."""

    deadline: float  # on the clock `perf_counter`
    readable: tuple[int, ...] = ()
    writable: tuple[int, ...] = ()


# A talk may be resumed early, so it always checks for itself. It is sent the descriptors that
# are ready, or None if anything may have changed.
Talk: TypeAlias = Generator[Wait, set[int] | None, T]


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def fair_crowd() -> int:
    """How many bots may think at once, so that each has at least half a core."""
    return 2 * cores()


def together(talks: Mapping[K, Talk[T]], at_once: int) -> Talk[dict[K, T]]:
    """Run all talks to their end. A talk that has to queue starts its clock when it begins."""
    results: dict[K, T] = {}
    queue = [*talks][::-1]
    waiting: dict[K, Wait] = {}
    due: list[K] = []
    while True:
        while due or (queue and len(waiting) < at_once):
            key = due.pop() if due else queue.pop()
            try:
                waiting[key] = next(talks[key])
            except StopIteration as end:
                results[key] = end.value
                waiting.pop(key, None)
        if not waiting:
            return {key: results[key] for key in talks}
        deadlines, readables, writables = zip(*waiting.values(), strict=True)
        ready = yield Wait(min(deadlines), sum(readables, ()), sum(writables, ()))
        now = perf_counter()
        for key, (deadline, readable, writable) in waiting.items():
            if ready is None or not ready.isdisjoint(readable + writable) or now >= deadline:
                due.append(key)


def finish(talk: Talk[T]) -> T:
    """Block until the talk has ended."""
    try:
        wait = next(talk)
        while True:
            wait = talk.send(_ready(wait))
    except StopIteration as end:
        result: T = end.value
        return result


def pause(seconds: float) -> Talk[None]:
    end = perf_counter() + seconds
    while perf_counter() < end:
        yield Wait(end)


def _select(wait: Wait) -> set[int]:
    """For Windows, which has no `poll`, and whose `select` refuses to wait for nothing."""
    seconds = max(0.0, wait.deadline - perf_counter())
    if not wait.readable and not wait.writable:
        sleep(seconds)
        return set()
    readable, writable, _ = select.select(wait.readable, wait.writable, [], seconds)
    return {*readable, *writable}


if sys.platform == "win32":
    _ready = _select
else:

    def _ready(wait: Wait) -> set[int]:
        poller = select.poll()
        for descriptor in wait.readable:
            poller.register(descriptor, select.POLLIN)
        for descriptor in wait.writable:  # a socket may be in both lists
            also = select.POLLIN if descriptor in wait.readable else 0
            poller.register(descriptor, select.POLLOUT | also)
        milliseconds = 1000 * max(0.0, wait.deadline - perf_counter())
        return {descriptor for descriptor, _ in poller.poll(milliseconds)}
