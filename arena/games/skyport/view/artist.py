"""Skyport as scenes: the gamestate, and then each action of the turn with what came of it."""

from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from arena.core.drawing.artist import Artist, Chip, Mark, Panel, Row, Scene, TerminalCell
from arena.core.drawing.shapes import Secret, Shape, seat_colour, seat_ink
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step
from arena.games.skyport.formats.map_file import parse_map
from arena.games.skyport.model.events import (
    Acted,
    Died,
    Figure,
    Frame,
    Hit,
    Mined,
    Penalised,
    Refused,
    Respawned,
    Skipped,
    Upgraded,
)
from arena.games.skyport.model.hexes import GRASS, ROCK, SPAWN, VOID
from arena.games.skyport.model.messages import (
    Action,
    Actions,
    Droid,
    Garbled,
    Laser,
    Loadout,
    Mine,
    Mortar,
    Move,
    Upgrade,
)
from arena.games.skyport.model.weapons import PRICE, RESOURCE
from arena.games.skyport.rules.actions import DEATH_PENALTY, KILL_BONUS
from arena.games.skyport.rules.world import MAX_HEALTH
from arena.games.skyport.view import board_shapes

_Cause = Acted | Penalised | Skipped | Respawned  # each begins a scene
_Effect = Mined | Upgraded | Hit | Died
_RESOURCE_NAMES = {"R": "rubidium", "E": "explodium", "C": "scrap"}
_CELLS = {
    GRASS: TerminalCell(" . ", "green"),
    VOID: TerminalCell("   "),
    ROCK: TerminalCell("###", "wall"),
    SPAWN: TerminalCell("( )", "muted"),
    **{
        letter: TerminalCell(f" {letter} ", colour)
        for letter, colour in board_shapes.RESOURCE_COLOURS.items()
    },
}


class _Stage:
    """A turn as it unfolds, and what the next scene says of it."""

    def __init__(self, frame: Frame) -> None:
        self.figures = [replace(figure) for figure in frame.players]
        self.mined = {(j, k): left for j, k, left in frame.mined}
        self.begin("")

    def begin(self, caption: str) -> None:
        self.caption = caption
        self.below: list[Shape] = []  # painted before the players
        self.above: list[Shape] = []
        self.marks: list[Mark] = []


class SkyportArtist(Artist):
    frame_type = Frame
    event_type = _Cause | _Effect | Refused
    pace = 3

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        super().__init__(header, names)
        self._tiles = parse_map(header.map)
        self._board = board_shapes.Board(self._tiles)
        self.size = self._board.size

    def still(self) -> Scene:
        stage = _Stage(self.frame)
        if not any(figure.weapons for figure in stage.figures):
            stage.begin("Choosing weapons")
        else:
            stage.begin(f"After turn {self.frame.turn}" if self.frame.turn else "Before turn 1")
        return self._scene(stage)

    def action(self, step: Step) -> Sequence[Scene]:
        stage, scenes = _Stage(self.frame), []
        for event in step.events:
            if isinstance(event, _Effect):
                self._follow(event, stage)
            elif isinstance(event, _Cause):  # a refusal is for the mover alone: see `describe`
                if stage.caption:
                    scenes.append(self._scene(stage))
                self._open(event, stage)
        return [*scenes, self._scene(stage)] if stage.caption else []

    def describe(self, step: Step, reply: Reply) -> str:
        answer = msgspec.convert(reply.answer, Loadout | Actions)
        if isinstance(answer, Loadout):
            return f"Loadout: {answer.primary} and {answer.secondary}."
        actions = f"Actions: {'; '.join(map(_in_words, answer))}." if answer else "No action."
        return " ".join([actions, *(e.reason for e in step.events if isinstance(e, Refused))])

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        cells = {
            (j, k): _CELLS[tile] for j, row in enumerate(self._tiles) for k, tile in enumerate(row)
        }
        cells |= {(j, k): _CELLS[GRASS] for j, k, left in self.frame.mined if not left}
        for seat, figure in enumerate(self.frame.players):
            text = f"{seat + 1}" if figure.health else f"x{seat + 1}"
            cells[figure.position] = TerminalCell(f"{text:^3}", seat_ink(seat), seat_colour(seat))
        placed = {(k - j, j + k): cell for (j, k), cell in cells.items()}
        columns, rows = board_shapes.on_show(self._tiles)
        return [[placed.get((column, row), _CELLS[VOID]) for column in columns] for row in rows]

    def _open(self, event: _Cause, stage: _Stage) -> None:
        figure, board = stage.figures[event.seat], self._board
        stage.begin(f"{self.names[event.seat]} ")
        match event:
            case Acted():
                self._act(event, stage)
            case Penalised():
                figure.score -= event.points
                cause = "idling" if event.cause == "idle" else "staying on the spawn"
                stage.caption += f"loses {event.points} points for {cause}"
                stage.above.append(board.label(figure.position, f"-{event.points} pts", "muted"))
            case Skipped():
                stage.caption += "is dead and loses a turn"
            case Respawned():
                figure.position, figure.health = event.position, MAX_HEALTH
                stage.caption += "respawns"
        stage.below.append(board.spotlight(figure.position, event.seat))

    def _act(self, event: Acted, stage: _Stage) -> None:
        board, start, stop = self._board, event.start, event.stop
        match event.action:
            case Move(direction):
                stage.figures[event.seat].position = stop
                stage.caption += f"moves {direction}"
                stage.below += board.track(start, stop, event.seat)
            case Laser(direction):
                stage.caption += f"fires the laser {direction}"
                stage.below += board.beam(start, stop)
            case Mortar():
                stage.caption += "fires a dud" if event.dud else "fires the mortar"
                stage.below += board.dud(stop) if event.dud else board.blast(stop)
                stage.below += board.shell(start, stop, event.seat)
            case Droid(sequence):
                stage.caption += "sends a droid"
                stage.below += board.walk(start, sequence) + board.blast(stop)

    def _follow(self, event: _Effect, stage: _Stage) -> None:
        figure, name = stage.figures[event.seat], self.names[event.seat]
        match event:
            case Mined(resource=resource):
                stage.mined[event.position] = event.left
                figure.resources = {**figure.resources, resource: figure.resources[resource] + 1}
                stage.caption += f"mines {_RESOURCE_NAMES[resource]}"
                stage.above.append(self._board.label(figure.position, f"+1 {resource}", "ink"))
            case Upgraded(weapon=weapon, level=level):
                left = figure.resources[RESOURCE[weapon]] - PRICE[level - 1]
                figure.resources = {**figure.resources, RESOURCE[weapon]: left}
                figure.weapons = {**figure.weapons, weapon: level}
                stage.caption += f"upgrades the {weapon} to level {level}"
                stage.above.append(self._board.label(figure.position, f"{weapon} {level}", "ink"))
                stage.marks.append(Mark(event.seat, stage.caption))
            case Hit():
                figure.health = event.health
                stage.figures[event.by].score += event.damage if event.by != event.seat else 0
                stage.caption += f", hits {name} for {event.damage}"
                stage.above.append(self._board.label(figure.position, f"-{event.damage}", "red"))
            case Died():
                figure.score -= DEATH_PENALTY
                stage.figures[event.by].score += KILL_BONUS if event.by != event.seat else 0
                stage.caption += " (a kill)"
                victim = name if event.by != event.seat else "itself"
                stage.marks.append(Mark(event.by, f"{self.names[event.by]} kills {victim}"))

    def _scene(self, stage: _Stage) -> Scene:
        board = self._board
        shapes: list[Shape] = []
        halves = []
        for place, left in stage.mined.items():
            if left:
                halves.append(board.put(place, board_shapes.HALF_MINED))
            else:
                shapes.append(board.put(place, board_shapes.TILES[GRASS]))
        # No bot is told what is left on a tile, nor whose spawn is whose.
        shapes.append(Secret((), tuple(halves)))
        fighters: list[Shape] = []
        for seat, figure in enumerate(stage.figures):
            shapes.append(Secret((seat,), (board.put(figure.spawn, board_shapes.home(seat)),)))
            piece = board.put(figure.position, board_shapes.fighter(seat, figure.health), str(seat))
            # Nor, before the loadouts are in, where anybody stands.
            fighters.append(piece if figure.weapons else Secret((), (piece,)))
        shapes += [*stage.below, *fighters, *stage.above]
        panels = tuple([_panel(seat, figure) for seat, figure in enumerate(stage.figures)])
        return Scene(stage.caption, board.ground, tuple(shapes), panels, tuple(stage.marks))


def _panel(seat: int, figure: Figure) -> Panel:
    weapons = [
        Chip(f"{weapon} {level}", "active" if level > 1 else "plain")
        for weapon, level in figure.weapons.items()
    ]
    stocks = [Chip(f"{letter} {units}") for letter, units in figure.resources.items()]
    rows = [Row("Weapons", tuple(weapons))] if weapons else []
    rows.append(Row("Resources", tuple(stocks), (seat,)))
    if not figure.is_connected:
        rows.append(Row("Status", (Chip("disconnected", "locked"),)))
    return Panel(figure.score, (figure.health, MAX_HEALTH), tuple(rows))


def _in_words(action: Action) -> str:
    match action:
        case Move():
            return f"move {action.direction}"
        case Mine():
            return "mine"
        case Upgrade():
            return f"upgrade {action.weapon}"
        case Laser():
            return f"laser {action.direction}"
        case Mortar():
            return f"mortar at offset {action.offset}"
        case Droid():
            return f"droid {', '.join(action.sequence) or 'on the spot'}"
        case Garbled():
            return "something that is no action"
