"""Waits for many bots at once, in one thread.

A task is a generator that yields whenever it has to wait for a bot. A protocol can then be read
from top to bottom, and each message costs much less time than with an event loop.
"""

import functools
import math
import select
import sys
from collections.abc import Callable, Generator, Mapping
from time import perf_counter, sleep
from typing import Any, TypeAlias, TypeVar

import msgspec

K = TypeVar("K")
T = TypeVar("T")


class Wait(msgspec.Struct):
    """Resume when one of these file descriptors is ready, or at the deadline."""

    deadline: float  # on the clock `perf_counter`
    readable: tuple[int, ...] = ()
    writable: tuple[int, ...] = ()


# A task may be resumed early, so it must check what it waited for. It is sent the descriptors
# that are ready, or None if anything may have changed.
Task: TypeAlias = Generator[Wait, set[int] | None, T]


def gather(tasks: Mapping[K, Task[T]], at_once: int) -> Task[dict[K, T]]:
    """Run all tasks, at most `at_once` at a time. A task's time limit begins when it starts."""
    results: dict[K, Any] = dict.fromkeys(tasks)
    queue = iter(tasks.items())
    waiting: dict[K, Wait] = {}
    while True:
        if len(waiting) < at_once:
            for key, task in queue:
                try:
                    waiting[key] = next(task)
                except StopIteration as end:
                    results[key] = end.value
                if len(waiting) == at_once:
                    break
        if not waiting:
            return results
        combined = Wait(math.inf)
        for wait in waiting.values():
            combined.readable += wait.readable
            combined.writable += wait.writable
            if wait.deadline < combined.deadline:
                combined.deadline = wait.deadline
        ready = yield combined
        now = perf_counter()
        for key, wait in [*waiting.items()]:
            if (
                ready is None
                or not ready.isdisjoint(wait.readable + wait.writable)
                or now >= wait.deadline
            ):
                try:
                    waiting[key] = tasks[key].send(ready)
                except StopIteration as end:
                    results[key] = end.value
                    del waiting[key]


def run_blocking(task: Task[T]) -> T:
    """Block until the task has ended."""
    block = _blocker()
    try:
        wait = next(task)
        while True:
            wait = task.send(block(wait))
    except StopIteration as end:
        result: T = end.value
        return result


def pause(seconds: float) -> Task[None]:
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

    def _blocker() -> Callable[[Wait], set[int]]:
        return _select

else:

    def _blocker() -> Callable[[Wait], set[int]]:
        """Returns a function that blocks until a `Wait` is over. Threads must not share one."""
        poller = functools.lru_cache(32)(_poller)  # a match waits for the same seats many times

        def block(wait: Wait) -> set[int]:
            seconds = wait.deadline - perf_counter()
            events = poller(wait.readable, wait.writable).poll(1000 * seconds if seconds > 0 else 0)
            return {descriptor for descriptor, _ in events}

        return block

    def _poller(readable: tuple[int, ...], writable: tuple[int, ...]) -> "select.poll":
        poller = select.poll()
        for descriptor in readable:
            poller.register(descriptor, select.POLLIN)
        for descriptor in writable:  # a socket may be in both lists
            also = select.POLLIN if descriptor in readable else 0
            poller.register(descriptor, select.POLLOUT | also)
        return poller
