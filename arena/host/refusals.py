"""Requests that the rules of the term refuse. Each message is written for a student."""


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
