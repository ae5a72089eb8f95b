"""Tells your editor and plain Python where the arena keeps `player_base`."""

from arena.games.robotrace.course.player_base import *  # noqa: F403
