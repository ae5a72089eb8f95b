"""A map is refused, or has one tidy spelling, on which a match plays, verifies and is drawn."""

from functools import lru_cache, partial
from pathlib import Path

import arena
from arena.core.files.text_reader import decode
from arena.core.registry import find_game
from arena.viewer.page import write_page
from fuzz.target import Target, draw_gif, is_harmless

# Changed at random, a small map stays valid far more often than a bundled one.
_SMALL = {
    "robotrace": b"..#.\n....\n",
    "roborally": b"Name: a\nCourse:\nSP1 (SP2 Cn)[W _ (W L) PU1] Gl\n(CP1 F2) DCes[_ S _ _] P\n",
    "skyport": b"size 2\nS\nG R\nS\n",
}


def _feed(game: str, data: bytes) -> bool:
    try:
        tidy = find_game(game).game.tidy_map(decode(data), lambda _: None)
    except arena.InputError as error:
        assert is_harmless(str(error)), ascii(error)
        return False
    return _play(game, tidy)


@lru_cache(1000)
def _play(game: str, tidy: str) -> bool:
    again = find_game(game).game.tidy_map(decode(tidy.encode()), lambda _: None)
    assert again == tidy, "the tidy map reads the same again"
    file, replay = Path("map"), Path("match.arena")
    file.write_text(tidy, "utf-8")
    try:
        result = arena.run(
            game, ["random", "greedy"], map=file, rounds=2, seed=0, replay=replay, in_process=True
        )
    except arena.InputError:  # no room for two
        return False
    faults = [fault for player in result.players for fault in player.first_faults]
    assert all(fault.kind == "timeout" for fault in faults), faults
    assert arena.verify(replay).ok
    write_page(replay, Path("match.html"))
    draw_gif(replay)
    return True


def _seeds(game: str) -> list[bytes]:
    return [_SMALL[game], *(path.read_bytes() for path in find_game(game).maps.values())]


TARGETS = {f"{game}-map": Target(partial(_feed, game), partial(_seeds, game)) for game in _SMALL}
