"""What a game is written with. These names are public; see docs/new-games.md."""

from arena.core.dice import Dice
from arena.core.drawing import shapes
from arena.core.drawing.artist import Artist, Chip, Mark, Panel, Row, Scene
from arena.core.errors import InputError
from arena.core.game import Game, Standing, State, ranks
from arena.core.player import Reply
from arena.core.registry import GameBox
from arena.core.runner import Step
from arena.core.settings import Settings, setting

__all__ = [
    "Artist",
    "Chip",
    "Dice",
    "Game",
    "GameBox",
    "InputError",
    "Mark",
    "Panel",
    "Reply",
    "Row",
    "Scene",
    "Settings",
    "Standing",
    "State",
    "Step",
    "ranks",
    "setting",
    "shapes",
]
