"""Limits how often something may be done."""

import math
import threading
import time
from collections.abc import Callable, Hashable

from starlette.exceptions import HTTPException

from arena.core.text import counted

_KEYS = 10_000


class RateLimit:
    """Allows each key `burst` actions at once, and then `per_second` on average."""

    def __init__(
        self,
        problem: str,
        burst: int,
        per_second: float,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._problem = problem
        self._step = 1 / per_second
        self._credit = (burst - 1) * self._step
        self._clock = clock
        self._rested_at: dict[Hashable, float] = {}  # when the key has its whole burst again
        self._lock = threading.Lock()

    def count(self, key: Hashable) -> None:
        """Counts one action, or refuses it with status 429."""
        with self._lock:
            now = self._clock()
            rested_at = max(now, self._rested_at.get(key, now))
            if (wait := math.ceil(rested_at - now - self._credit)) > 0:
                detail = f"{self._problem} Try again in {counted(wait, 'second')}."
                raise HTTPException(429, detail, {"Retry-After": str(wait)})
            self._rested_at.pop(key, None)
            self._rested_at[key] = rested_at + self._step
            if len(self._rested_at) > _KEYS:
                del self._rested_at[next(iter(self._rested_at))]  # the one unused for longest

    def take_back(self, key: Hashable) -> None:
        with self._lock:
            if key in self._rested_at:
                self._rested_at[key] -= self._step


class Limits:
    """They count by account wherever there is one, because a whole class may share an address."""

    def __init__(self) -> None:
        self.requests = RateLimit("You are sending too many requests.", 600, 100)
        self.replays = RateLimit("You are asking for too many replays.", 60, 1)
        self.logins = RateLimit("You have logged in too often.", 60, 1 / 2)
        self.sign_ups = RateLimit("Too many people are signing up.", 300, 1 / 5)
        self.sign_up_tries = RateLimit("A wrong join code was tried too often.", 20, 1 / 5)
