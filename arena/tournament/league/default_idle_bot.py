"""The idle bot of a game that has none of its own. Whatever it is asked, it answers None."""

from collections.abc import Callable


class Idle:
    name = ""

    def __getattr__(self, method: str) -> Callable[..., None]:
        if method.startswith("_"):
            raise AttributeError(method)
        return lambda *arguments, **keywords: None


players = [Idle()]
