"""Turns a game's lines, in either dialect, into the requests of the rules. It does no I/O.

No status line comes between the end of a turn and its next programs, so respawns and power
downs are worked out here. So are lives and spawn fields, which the documented dialect omits.
"""

import re
from collections.abc import Sequence
from typing import Any, get_args

import msgspec

from arena.core.errors import InputError
from arena.games.roborally.formats.board_text import parse_board
from arena.games.roborally.formats.scenario import (
    MAX_PLAYERS,
    Scenario,
    parse_scenario,
    scenario_text,
)
from arena.games.roborally.model.board import DIRECTIONS
from arena.games.roborally.model.cards import CARDS, Card
from arena.games.roborally.model.messages import (
    Briefing,
    Option,
    Position,
    Prompt,
    PromptKind,
    Pushing,
    RobotView,
)
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH, RESPAWN_HEALTH
from arena.games.roborally.rules.spawn import spawn_tiles
from arena.games.roborally.wire.dialects import DOCUMENTED, JAR

_KINDS: dict[str, PromptKind] = {kind: kind for kind in get_args(PromptKind)}
_YES_OR_NO: dict[str, Option] = {"true": True, "false": False}
_OPTIONS: dict[str, dict[str, Option]] = {
    "PROGRAMMING": {str(card): card for card in CARDS},
    "SPAWN_DIRECTION": {direction: direction for direction in DIRECTIONS},
    "ANNOUNCE_POWER_DOWN": _YES_OR_NO,
    "REMAIN_POWERED_DOWN": _YES_OR_NO,
}
_JAR_STATUS_PARTS = 11


class StateTracker:
    """Follows one game. A line that it cannot read raises `ValueError` or `LookupError`."""

    def __init__(self, names: Sequence[str], seat: int, game_status: Sequence[str]) -> None:
        self.turn = 0
        self._dialect = DOCUMENTED  # until a status line has the jar dialect's length
        self._seats = {name: seat for seat, name in enumerate(names)}
        self._seat = seat
        self._scenario = _read_scenario(game_status)
        if not len(self._seats) == len(names) <= len(self._scenario.board.starts):
            raise ConnectionError("the server's players do not each have a name and a start point.")
        self._robots = {
            seat: RobotView(seat, start, None, MAX_HEALTH, LIVES, 0, start, False, False, "racing")
            for seat, start in enumerate(self._scenario.board.starts[: len(names)])
        }
        self._registers: dict[int, tuple[Card, ...]] = dict.fromkeys(range(len(names)), ())
        self._is_programming = False  # the power downs of this turn have taken effect
        self._is_running = False

    def on_line(self, parts: Sequence[str]) -> Prompt | None:
        """Handle one line, and return the prompt that it opens, if any."""
        match parts:
            case ["ROBOT_STATUS", *facts]:
                self._take_status(facts)
            case ["NEW_TURN", number]:
                self.turn, self._is_programming, self._is_running = int(number), False, False
            case ["NEW_PHASE", _]:
                self._is_running = True
            case ["PLAYER_ARRIVED", name]:
                progress = len(self._scenario.board.checkpoints)
                self._stop_racing(name, status="arrived", progress=progress)
            case ["PLAYER_DESTROYED", name]:
                self._stop_racing(name, status="out", health=0)
            case ["PLAYER_LEFT", name]:
                self._stop_racing(name, status="left")
            case ["CHOSEN", name, kind, *options]:
                self._take_choice(self._seats[name], _KINDS[kind], self._options(kind, options))
            # In the jar dialect, a line about another player has a kind here, never a number.
            case ["CHOOSE", kind, picks, *options] if picks.isdecimal():
                return self._prompt(_KINDS[kind], int(picks), self._options(kind, options))
        return None

    def briefing(self) -> Briefing:
        """Build the briefing. Call this at the first prompt, when the dialect is known."""
        text = scenario_text(self._scenario)
        pushing: Pushing = "jar" if self._dialect.is_jar else "board-game"  # the server never says
        return Briefing(self._seat, len(self._seats), text, pushing)

    def answered(self, kind: PromptKind, options: Sequence[Option]) -> None:
        """Apply our own answer now: magross/RoboRally's server may confirm it too late."""
        self._take_choice(self._seat, kind, options)

    def _take_status(self, facts: list[str]) -> None:
        is_jar = len(facts) == _JAR_STATUS_PARTS
        seat = self._seats[facts[0]]
        health, _, destroyed, progress, archive, position, facing, announced, down = facts[-9:]
        self._change(
            seat,
            position=None if destroyed == "true" else self._position(position),
            facing=facing if facing in DIRECTIONS else None,
            health=int(health),
            lives=int(facts[1]) if is_jar else self._robots[seat].lives,
            progress=int(progress),
            archive=self._position(archive),
            announced=announced == "true",
            powered_down=down == "true",
        )
        if is_jar:
            self._dialect = JAR

    def _prompt(self, kind: PromptKind, picks: int, options: tuple[Option, ...]) -> Prompt | None:
        locked: tuple[Card, ...] = ()
        programs: tuple[tuple[Card, ...], ...] = ()
        if kind == "SPAWN_DIRECTION":
            self._respawn(self._seat)
        elif kind == "PROGRAMMING":
            self._begin_programming()
            locked = self._registers[self._seat][picks:]
        elif kind == "ANNOUNCE_POWER_DOWN":
            programs = tuple(
                self._registers[seat] if robot.position and not robot.powered_down else ()
                for seat, robot in self._robots.items()
            )
        if picks > len(options):
            raise ValueError(picks)
        if not picks or len(options) == 1:
            return None
        robots = tuple(self._robots.values())
        return Prompt(kind, self.turn, picks, options, robots, locked, programs)

    def _take_choice(self, seat: int, kind: PromptKind, options: Sequence[Any]) -> None:
        if kind == "PROGRAMMING":
            self._begin_programming()
            self._registers[seat] = (*options, *self._registers[seat][len(options) :])
        elif self._is_running or self._robots[seat].status != "racing":
            return  # the status lines are newer than a late confirmation
        elif kind == "SPAWN_TILE":
            self._respawn(seat, options[0])
        elif kind == "SPAWN_DIRECTION":
            self._respawn(seat)
            self._change(seat, facing=options[0])
        elif kind == "ANNOUNCE_POWER_DOWN" or not self._is_programming:
            self._change(seat, announced=options[0])

    def _respawn(self, seat: int, position: Position | None = None) -> None:
        """Bring a destroyed robot back, on the first allowed field if none is named."""
        robot, board = self._robots[seat], self._scenario.board
        if not robot.position:
            occupied = {board[other.position] for other in self._robots.values() if other.position}
            position = position or spawn_tiles(board[robot.archive], occupied)[0]
            self._change(seat, health=RESPAWN_HEALTH, lives=robot.lives - 1)
        if position:
            self._change(seat, position=position)

    def _begin_programming(self) -> None:
        if self._is_programming:
            return
        self._is_programming = True
        for seat, robot in self._robots.items():
            if robot.position:
                health = MAX_HEALTH if robot.announced else robot.health
                self._change(seat, powered_down=robot.announced, announced=False, health=health)

    def _options(self, kind: str, texts: Sequence[str]) -> tuple[Option, ...]:
        read = self._position if kind == "SPAWN_TILE" else _OPTIONS[kind].__getitem__
        return tuple(read(text) for text in texts if text)

    def _position(self, text: str) -> Position:
        x, y = map(int, re.findall(r"\d+", text))
        return self._scenario.board[x, y].position

    def _stop_racing(self, name: str, **changes: object) -> None:
        seat = self._seats[name]
        if self._robots[seat].status == "racing":
            self._change(seat, position=None, **changes)

    def _change(self, seat: int, **changes: object) -> None:
        self._robots[seat] = msgspec.structs.replace(self._robots[seat], **changes)


def _read_scenario(game_status: Sequence[str]) -> Scenario:
    _, name, _, _, difficulty, length, least, most, author, description, *rows = game_status
    try:
        board = parse_board(rows)
        # magross/RoboRally's server accepts numbers that the arena's scenario files may not have.
        seats = min(int(most), len(board.starts), MAX_PLAYERS)
        fewest = max(1, min(int(least), seats))
        scenario = Scenario(name, description, author, fewest, seats, difficulty, length, board)
        # Parse it now. If it failed later in the bot's driver, the bot would get the fault.
        return parse_scenario(scenario_text(scenario))
    except InputError as error:
        raise ConnectionError(f"cannot read the server's scenario: {error.problem}") from None
