"""Tells your editor and plain Python where the arena keeps `shortestpaths`."""

# pyright: reportWildcardImportFromLibrary=false
from arena.games.robotrace.course.shortestpaths import *  # noqa: F403
