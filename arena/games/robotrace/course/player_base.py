"""The methods that the arena calls on a bot. A bot does not have to inherit from `Player`."""

from collections.abc import Iterable

from arena.games.robotrace.course.game_utils import Direction, Status

__all__ = ["Player"]


class Player:
    player_name: str  # the bot sets this in `reset` or earlier
    player_modname: str  # the name of the bot's file
    status: Status  # the same object as the argument of `set_mines` and `move`

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        """Called once, before round 1."""
        raise NotImplementedError

    def round_begin(self, r: int) -> None:
        """Called first in each round."""
        raise NotImplementedError

    def set_mines(self, status: Status) -> Iterable[tuple[int, int]]:
        """Return the fields to lay mines on. A mine at distance k costs k actions."""
        raise NotImplementedError

    def move(self, status: Status) -> Iterable[Direction]:
        """Return the steps to take. The k-th action of a round costs k gold."""
        raise NotImplementedError("a bot needs a method move(self, status)")
