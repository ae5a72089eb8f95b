"""A process that the fork server or a sandbox's supervisor starts for the arena."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import IO


class RemoteChild:
    """It is not the arena's child, so its parent has to report how it ended."""

    def __init__(self, pid: int, pipes: Sequence[IO[bytes]]) -> None:
        self.pid: int = pid
        self.returncode: int | None = None
        self.stdin, self.stdout, self.stderr = pipes

    def send_signal(self, number: int) -> None:
        if self.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)


@contextlib.contextmanager
def new_pipes() -> Iterator[tuple[list[IO[bytes]], list[int]]]:
    """The arena's and the process's ends of its three pipes.

    The block sends the process's ends away, and they are closed after it. The arena's ends are
    closed only if the block fails.
    """
    with contextlib.ExitStack() as on_failure, contextlib.ExitStack() as always:
        near: list[IO[bytes]] = []
        far = []
        for mode in ("wb", "rb", "rb"):
            reading, writing = os.pipe()
            own, other = (writing, reading) if mode == "wb" else (reading, writing)
            near.append(on_failure.enter_context(os.fdopen(own, mode, buffering=0)))
            always.callback(os.close, other)
            far.append(other)
        yield near, far
        on_failure.pop_all()
