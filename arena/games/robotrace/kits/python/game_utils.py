"""Tells your editor and plain Python where the arena keeps `game_utils`."""

# pyright: reportWildcardImportFromLibrary=false
from arena.games.robotrace.course.game_utils import *  # noqa: F403
