"""Turns a round into scenes: its start, the laying of mines, and each step."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import msgspec

from arena.core.drawing.artist import Artist, Mark, Panel, Scene, TerminalCell
from arena.core.drawing.shapes import Fog, Line, Piece, Point, Secret, Shape, seat_colour, seat_ink
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step
from arena.core.text import counted
from arena.games.robotrace.formats.map_file import parse_rows
from arena.games.robotrace.model.events import (
    Damaged,
    Frame,
    MineLaid,
    MineSprung,
    Moved,
    PotsPlaced,
    PotTaken,
    Scrambled,
)
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.terrain import WALL, Field, distance
from arena.games.robotrace.view import board_shapes

_StepEvent = Damaged | PotTaken | PotsPlaced | MineSprung | Scrambled
_RESULT_LABELS = {
    "Jumped": "jumped",
    "CrashWall": "hit a wall or a mine",
    "CrashPlayer": "hit a robot",
    "OutOfGold": "out of gold",
    "OutOfHealth": "too weak",
    "Cancelled": "cancelled",
}
_MAX_LISTED = 30  # how many moves or mines of one answer are shown


class Interlude(NamedTuple):
    """The scene of an event that a variant adds, before the moves or after them."""

    caption: str
    shapes: Sequence[Shape]
    health: Mapping[int, int]  # gained or lost, by seat


class _BoardSnapshot:
    """The board during a round. What each robot sees is fixed at the start of the round."""

    def __init__(self, frame: Frame, reach: int, height: int) -> None:
        self.starts = [(x, y) for x, y, _, _ in frame.robots]
        self.trails = [[field] for field in self.starts]
        self.health = [health for _, _, health, _ in frame.robots]
        self.gold = [gold for _, _, _, gold in frame.robots]
        self.pots: dict[Field, int | None] = {(x, y): amount for x, y, amount in frame.pots}
        self.mines = {(x, y) for x, y, _ in frame.mines}
        side = 2 * reach + 1
        self.fogs = [
            Fog(seat, x + 0.5 - reach, height - y - 0.5 - reach, side, side)
            for seat, (x, y) in enumerate(self.starts)
        ]
        self.seen_by = [
            tuple(
                [
                    seat
                    for seat, viewer in enumerate(self.starts)
                    if distance(viewer, field) <= reach
                ]
            )
            for field in self.starts
        ]


class RaceArtist(Artist):
    frame_type = Frame
    event_type: ClassVar[Any] = MineLaid | Moved | _StepEvent
    pace = 8

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        super().__init__(header, names)
        self._rows = parse_rows(header.map, lambda _: None)
        self._ground = board_shapes.board(self._rows)
        self._reach: int = header.settings["visibility"]
        self._max_health: int = header.settings["max_health"]
        self._is_gold_shown: bool = header.settings["show_others_gold"]
        self._has_begun = False
        self.size = len(self._rows[0]) + 1, len(self._rows) + 1

    def still(self) -> Scene:
        # Before round 1, a robot knows only about itself.
        board = _BoardSnapshot(self.frame, self._reach if self._has_begun else 0, len(self._rows))
        timer = f"The pots move in {counted(self.frame.pot_timer, 'round')}"
        return self._scene(board, timer if self._has_begun else "On the starting line")

    def action(self, step: Step) -> Sequence[Scene]:
        self._has_begun = True
        board = _BoardSnapshot(self.frame, self._reach, len(self._rows))
        mine_lines: list[Shape] = []
        moves: dict[int, list[tuple[int, Field]]] = defaultdict(list)
        step_events: dict[int, list[_StepEvent]] = defaultdict(list)
        before: list[Interlude] = []
        interludes, after = before, list[Interlude]()
        for event in step.events:
            if isinstance(event, MineLaid):
                board.mines.add(event.field)
                ends = self.spot(board.starts[event.robot]), self.spot(event.field)
                mine_lines.append(Line(ends, seat_colour(event.robot), 0.08))
            elif isinstance(event, Moved):
                interludes = after
                for number, (result, x, y) in enumerate(event.steps):
                    if result in ("Done", "Jumped"):
                        moves[number].append((event.robot, (x, y)))
            elif not isinstance(event, _StepEvent):
                interludes.append(self.interlude(event))
            elif event.step is not None:
                step_events[event.step].append(event)

        scenes = [self._scene(board, "Laying mines", mine_lines)] if mine_lines else []
        scenes += [self._interlude_scene(board, interlude) for interlude in before]
        for number in sorted({*moves, *step_events}):
            for seat, field in moves[number]:
                board.trails[seat].append(field)
            effects: list[Shape] = []
            marks = [
                m for event in step_events[number] if (m := self._apply(event, board, effects))
            ]
            scenes.append(self._scene(board, f"Step {number + 1}", effects, marks))
        return scenes + [self._interlude_scene(board, interlude) for interlude in after]

    def interlude(self, event: Any) -> Interlude:
        """A variant that adds to `event_type` draws its events here."""
        raise NotImplementedError

    def describe(self, step: Step, reply: Reply) -> str:
        orders = msgspec.convert(reply.answer, Orders)
        moved = [e for e in step.events if isinstance(e, Moved) and e.robot == reply.seat]
        results = iter([result for sprint in moved for result, _, _ in sprint.steps])
        moves, given = [], iter(orders.moves)
        for move in given:
            words, result = (move or "no direction").replace("_", "-"), next(results, "Cancelled")
            if result == "Jumped":
                next(given, None)  # a jump takes two moves
            moves.append(
                f"{words} ({_RESULT_LABELS[result]})" if result in _RESULT_LABELS else words
            )
        mines = [str(field or "no field") for field in orders.mines]
        lists = {"Mines": mines, "Moves": moves}
        parts = [f"{title}: {_summarise(items)}." for title, items in lists.items() if items]
        return " ".join(parts) or "Stays put."

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        wall, floor = TerminalCell("##", "wall", "wall"), TerminalCell(" .", "muted")
        lines = [[wall if symbol == WALL else floor for symbol in row] for row in self._rows]
        for x, y, _ in self.frame.mines:
            lines[y][x] = TerminalCell(" &", "red")
        for x, y, _ in self.frame.pots:
            lines[y][x] = TerminalCell("$$", "black", "gold")
        for seat, (x, y, _, _) in enumerate(self.frame.robots):
            lines[y][x] = TerminalCell(f"{seat + 1:2}"[-2:], seat_ink(seat), seat_colour(seat))
        return lines[::-1]

    def _interlude_scene(self, board: _BoardSnapshot, interlude: Interlude) -> Scene:
        for seat, change in interlude.health.items():
            board.health[seat] += change
        return self._scene(board, interlude.caption, interlude.shapes)

    def _apply(self, event: _StepEvent, board: _BoardSnapshot, effects: list[Shape]) -> Mark | None:
        """Apply the event to `board`, and add the shapes that show the event to `effects`."""
        match event:
            case Damaged(robot=seat):
                board.health[seat] = max(0, board.health[seat] - event.damage)
                x, y = at = self.spot(board.trails[seat][-1])
                effects.append(Piece(x + 0.4, y - 0.3, board_shapes.CRASH))
                effects.append(board_shapes.label(at, f"-{event.damage}", "red", self.size))
                if event.by == "robot":
                    return Mark(seat, f"{self.names[seat]} crashes into a robot")
            case PotTaken(robot=seat):
                board.gold[seat] += event.amount
                board.pots = {}
                at = self.spot(event.field)
                effects.append(board_shapes.label(at, f"{event.amount:+}", "green", self.size))
                return Mark(seat, f"{self.names[seat]} takes a pot of {event.amount}")
            case PotsPlaced():
                # The replay has the amounts of new pots only in the next frame.
                board.pots |= dict.fromkeys(event.fields)
            case MineSprung(robot=seat):
                board.mines.discard(event.field)
                return Mark(seat, f"{self.names[seat]} sets off a mine")
            case Scrambled(left=left):
                for y, piece in enumerate(event.ground, event.bottom):
                    row = self._rows[y]
                    self._rows[y] = row[:left] + piece + row[left + len(piece) :]
                self._ground = board_shapes.board(self._rows)
                board.trails = [
                    trail if trail[-1] == field else [field]
                    for trail, field in zip(board.trails, event.robots, strict=True)
                ]
                board.pots = dict(zip(event.pots, board.pots.values(), strict=True))
        return None

    def _scene(
        self,
        board: _BoardSnapshot,
        caption: str,
        effects: Sequence[Shape] = (),
        marks: Sequence[Mark] = (),
    ) -> Scene:
        spot = self.spot
        # Mines are sorted, because the order in which they were laid is secret.
        below: list[Shape] = [
            Piece(*spot(field), board_shapes.MINE) for field in sorted(board.mines)
        ]
        robots, in_own_fog, panels = [], [], []
        for seat, trail in enumerate(board.trails):
            if len(trail) > 1:
                below.append(Line(tuple(map(spot, trail)), seat_colour(seat), 0.25, 0.6))
            health = board.health[seat]
            robot_shapes = board_shapes.robot(seat, 10 * health // self._max_health)
            robots.append(Piece(*spot(trail[-1]), robot_shapes, str(seat)))
            if (
                distance(trail[-1], board.starts[seat]) > self._reach
            ):  # it left the area that it sees
                in_own_fog.append(Secret((seat,), (robots[-1],)))
            gold_seen_by = board.seen_by[seat] if self._is_gold_shown else (seat,)
            panels.append(Panel(board.gold[seat], (health, self._max_health), (), gold_seen_by))
        pots = [
            Piece(*spot(field), board_shapes.pot(amount)) for field, amount in board.pots.items()
        ]
        # From round 1 on, every robot knows all the pots.
        above: tuple[Shape, ...] = (*board.fogs, *pots) if self._has_begun else (*pots, *board.fogs)
        shapes = *below, *robots, *effects, *above, *in_own_fog
        return Scene(caption, self._ground, shapes, tuple(panels), tuple(marks))

    def spot(self, field: Field) -> Point:
        """Return the centre of a field in the coordinates of a scene."""
        return board_shapes.spot(*field, len(self._rows))


def _summarise(items: list[str]) -> str:
    """Join the items. Repeats are written as `3 x up`, and a very long list is cut."""
    runs = [(item, len(list(run))) for item, run in itertools.groupby(items)]
    words = [item if count == 1 else f"{count} x {item}" for item, count in runs[:_MAX_LISTED]]
    rest = sum(count for _, count in runs[_MAX_LISTED:])
    return ", ".join(words) + (f" and {rest:,} more" if rest else "")
