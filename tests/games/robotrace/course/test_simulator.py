"""The placeholder for APBC's simulator."""

import pytest

from arena.games.robotrace.course.game_utils import (
    Map,
)
from arena.games.robotrace.course.simulator import Simulator


def test_the_simulator_points_to_the_arena():
    with pytest.raises(RuntimeError, match="arena run robotrace"):
        Simulator(map=Map(1, 1), framerate=8).play(rounds=1)
