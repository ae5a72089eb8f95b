"""Keeps a match on a core of its own, so that its bots cannot slow the other matches."""

import contextlib
import os
import socket
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def own_core() -> Iterator[None]:
    """This thread and the processes that it starts use one core that no other match has taken.

    It does nothing if every core is taken, or if the system is not Linux.
    """
    if sys.platform != "linux":
        yield
        return
    allowed = os.sched_getaffinity(0)
    with socket.socket(socket.AF_UNIX) as claim:
        # Only one socket can have each name, and the kernel frees the name when its process ends.
        # So the workers of all tournaments and of Dask agree on the cores without a message.
        for core in sorted(allowed):
            with contextlib.suppress(OSError):
                claim.bind(f"\0arena-core-{core}")
                os.sched_setaffinity(0, {core})
                break
        try:
            yield
        finally:
            os.sched_setaffinity(0, allowed)
