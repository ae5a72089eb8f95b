"""Tells your editor and plain Python where the arena keeps `player_base`."""

# pyright: reportWildcardImportFromLibrary=false
from arena.games.robotrace.course.player_base import *  # noqa: F403
