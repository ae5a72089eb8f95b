"""Talks with many bots at once, in one thread.

A talk is a generator that yields whenever it has to wait for a bot. That keeps a protocol
readable from top to bottom, at a fraction of an event loop's cost per message.
"""

import os
import select
import sys
from collections.abc import Collection, Generator, Iterable, Mapping
from time import perf_counter, sleep
from typing import NamedTuple, TypeAlias, TypeVar

K = TypeVar("K")
T = TypeVar("T")


class Wait(NamedTuple):
    """Resume when one of these file descriptors is ready, or at the deadline."""

    deadline: float  # on the clock `perf_counter`
    readable: tuple[int, ...] = ()
    writable: tuple[int, ...] = ()


Talk: TypeAlias = Generator[Wait, None, T]


def fair_crowd() -> int:
    """How many bots may think at once, so that each has at least half a core."""
    affinity = getattr(os, "sched_getaffinity", None)
    return 2 * (len(affinity(0)) if affinity else os.cpu_count() or 1)


def gather(talks: Mapping[K, Talk[T]], at_once: int) -> dict[K, T]:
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
        ready = _ready(waiting.values())
        now = perf_counter()
        for key, (deadline, readable, writable) in waiting.items():
            if not ready.isdisjoint(readable + writable) or now >= deadline:
                due.append(key)


def finish(talk: Talk[T]) -> T:
    return gather({0: talk}, 1)[0]


def _patience(waits: Iterable[Wait]) -> float:
    return max(0.0, min(waits)[0] - perf_counter())


def _select(waits: Collection[Wait]) -> set[int]:
    """For Windows, which has no `poll`, and whose `select` refuses to wait for nothing."""
    readable = [descriptor for wait in waits for descriptor in wait.readable]
    writable = [descriptor for wait in waits for descriptor in wait.writable]
    if not readable and not writable:
        sleep(_patience(waits))
        return set()
    readable, writable, _ = select.select(readable, writable, [], _patience(waits))
    return {*readable, *writable}


if sys.platform == "win32":
    _ready = _select
else:

    def _ready(waits: Collection[Wait]) -> set[int]:
        poller = select.poll()
        for _, readable, writable in waits:
            for descriptor in readable:
                poller.register(descriptor, select.POLLIN)
            for descriptor in writable:
                poller.register(descriptor, select.POLLOUT)
        return {descriptor for descriptor, _ in poller.poll(1000 * _patience(waits))}
