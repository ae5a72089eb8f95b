"""Tells your editor and plain Python where the arena keeps `game_utils`."""

from arena.games.robotrace.course.game_utils import *  # noqa: F403
