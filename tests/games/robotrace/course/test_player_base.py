"""The optional base class of a bot."""

import pytest

from arena.games.robotrace.course.player_base import Player


def test_the_base_class_implements_nothing():
    assert "__init__" not in vars(Player)
    for name, count in {"reset": 4, "round_begin": 1, "set_mines": 1, "move": 1}.items():
        with pytest.raises(NotImplementedError):
            getattr(Player(), name)(*range(count))
