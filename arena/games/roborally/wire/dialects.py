"""The two dialects: the protocol as documented, and as magross/RoboRally's server speaks it."""

import dataclasses
from typing import Literal

from arena.games.roborally.formats.board_text import board_rows
from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.wire.lines import line


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False)
class Dialect:
    name: Literal["documented", "jar"]
    # The defaults of a server.
    port: int
    greeting: str
    # Spellings.
    scenario_list: str
    replay_data: str
    programs_began: str
    bare_errors: frozenset[str]  # the errors that do not name their subject
    is_jar: bool
    """It has messages and fields that the document does not mention."""

    def error(self, kind: str, subject: str) -> bytes:
        return line(kind) if kind in self.bare_errors else line(kind, subject)

    def describe(self, kind: str, scenario: Scenario) -> bytes:
        """A `SCENARIO` or `GAME_STATUS` line."""
        board = scenario.board
        return line(
            *(kind, scenario.name, board.width, board.height),
            *(scenario.difficulty, scenario.length, scenario.min_players, scenario.max_players),
            *(scenario.author, scenario.description, *board_rows(board, self.name), ""),
        )


DOCUMENTED = Dialect(
    name="documented",
    port=8888,
    greeting="Welcome!",
    scenario_list="SCENARIO",
    replay_data="REPLAYS",
    programs_began="EXECUTING_PROGRAM_CARDS",
    bare_errors=frozenset(
        ("NAME_ALREADY_IN_USE", "PLAYER_NOT_FOUND", "UNKNOWN_CHOICE", "NOT_WAITING_FOR_THIS_CHOICE")
    ),
    is_jar=False,
)
JAR = Dialect(
    name="jar",
    port=4444,
    greeting="Willkommen!",
    scenario_list="SCENARIOS",
    replay_data="REPLAY",
    programs_began="EXECUTING_PROGRAMS",
    bare_errors=frozenset(("MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE",)),
    is_jar=True,
)
DIALECTS: dict[str, Dialect] = {dialect.name: dialect for dialect in (DOCUMENTED, JAR)}
