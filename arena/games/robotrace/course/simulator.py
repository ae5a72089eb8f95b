"""Many bots import `Simulator` without using it. The arena plays the matches."""

from typing import NoReturn

_INSTEAD = "use `arena run robotrace`, or arena.run() in a script, to play a match"


class Simulator:
    def __init__(
        self, *, map: object, seed: object = None, vizfile: object = None, framerate: int = 8
    ) -> None:
        self.map = map

    def add_player(self, p: object) -> NoReturn:
        raise RuntimeError(_INSTEAD)

    def play(self, *, rounds: int) -> NoReturn:
        raise RuntimeError(_INSTEAD)
