"""Requests that the rules of the term refuse. Each message is written for a student."""

import contextlib
import errno
from collections.abc import Iterator


class RefusedError(Exception):
    """The request cannot be granted as it is."""


class WrongJoinCodeError(RefusedError):
    pass


class TooLargeError(RefusedError):
    pass


class TooOftenError(RefusedError):
    def __init__(self, message: str, wait_seconds: int) -> None:
        super().__init__(message)
        self.wait_seconds = wait_seconds


class DiskFullError(RefusedError):
    def __init__(self) -> None:
        super().__init__(
            "The server's disk is full, so this was not stored. Everything that you sent before "
            "is safe. Tell the course staff, and try again later."
        )


@contextlib.contextmanager
def refusing_a_full_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise DiskFullError from error
        raise
