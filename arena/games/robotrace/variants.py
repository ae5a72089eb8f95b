"""The public names for writing a variant of Robot Race. See docs/variants.md."""

from arena.games.robotrace.adapters.driver import CourseDriver
from arena.games.robotrace.adapters.program_player import ProgramPlayer
from arena.games.robotrace.box import BOX
from arena.games.robotrace.model.events import Event
from arena.games.robotrace.model.messages import Move, Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import STEPS, Field
from arena.games.robotrace.rules.game import Race, RobotRace
from arena.games.robotrace.rules.mines import lay_mines
from arena.games.robotrace.rules.moves import move_robots
from arena.games.robotrace.rules.round_start import age_pots, expire_mines, pay_and_heal
from arena.games.robotrace.rules.sight import note_state_after_moves
from arena.games.robotrace.rules.world import Robot, World
from arena.games.robotrace.view.artist import Interlude, RaceArtist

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
