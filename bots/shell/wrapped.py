"""The shell bot as a Python player, for a course that collects only Python files."""

from arena.games.robotrace.wrapper import CommandPlayer

players = [CommandPlayer("./prospector.sh")]
