"""What a variant of Robot Race builds on. These names are public; see docs/variants.md."""

from arena.games.robotrace.artist import Interlude, RaceArtist
from arena.games.robotrace.box import BOX
from arena.games.robotrace.driver import CourseDriver
from arena.games.robotrace.events import Event
from arena.games.robotrace.messages import Move, Orders
from arena.games.robotrace.mines import lay_mines
from arena.games.robotrace.moves import move_robots
from arena.games.robotrace.program import ProgramPlayer
from arena.games.robotrace.rules import Race, RobotRace
from arena.games.robotrace.settings import RaceSettings
from arena.games.robotrace.sight import note_state_after_moves
from arena.games.robotrace.terrain import STEPS, Field
from arena.games.robotrace.upkeep import age_pots, expire_mines, pay_and_heal
from arena.games.robotrace.world import Robot, World

__all__ = [
    "BOX",
    "STEPS",
    "CourseDriver",
    "Event",
    "Field",
    "Interlude",
    "Move",
    "Orders",
    "ProgramPlayer",
    "Race",
    "RaceArtist",
    "RaceSettings",
    "Robot",
    "RobotRace",
    "World",
    "age_pots",
    "expire_mines",
    "lay_mines",
    "move_robots",
    "note_state_after_moves",
    "pay_and_heal",
]
