"""Turns a turn into scenes: the gamestate, and then each action with its results."""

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
    Frame,
    FramePlayer,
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
    Laser,
    Loadout,
    MalformedAction,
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


class _SceneDraft:
    """The state in the middle of a turn, and what the next scene will show."""

    def __init__(self, frame: Frame) -> None:
        self.players = [replace(player) for player in frame.players]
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
        self._board = board_shapes.BoardShapes(self._tiles)
        self.size = self._board.size

    def still(self) -> Scene:
        draft = _SceneDraft(self.frame)
        if not any(player.weapons for player in draft.players):
            draft.begin("Choosing weapons")
        else:
            draft.begin(f"After turn {self.frame.turn}" if self.frame.turn else "Before turn 1")
        return self._scene(draft)

    def action(self, step: Step) -> Sequence[Scene]:
        draft, scenes = _SceneDraft(self.frame), []
        for event in step.events:
            if isinstance(event, _Effect):
                self._add_effect(event, draft)
            elif isinstance(event, _Cause):  # a refusal is for the mover alone: see `describe`
                if draft.caption:
                    scenes.append(self._scene(draft))
                self._begin_scene(event, draft)
        return [*scenes, self._scene(draft)] if draft.caption else []

    def describe(self, step: Step, reply: Reply) -> str:
        answer = msgspec.convert(reply.answer, Loadout | Actions)
        if isinstance(answer, Loadout):
            return f"Loadout: {answer.primary} and {answer.secondary}."
        actions = (
            f"Actions: {'; '.join(map(_describe_action, answer))}." if answer else "No action."
        )
        return " ".join([actions, *(e.reason for e in step.events if isinstance(e, Refused))])

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        cells = {
            (j, k): _CELLS[tile] for j, row in enumerate(self._tiles) for k, tile in enumerate(row)
        }
        cells |= {(j, k): _CELLS[GRASS] for j, k, left in self.frame.mined if not left}
        for seat, player in enumerate(self.frame.players):
            text = f"{seat + 1}" if player.health else f"x{seat + 1}"
            cells[player.position] = TerminalCell(f"{text:^3}", seat_ink(seat), seat_colour(seat))
        placed = {(k - j, j + k): cell for (j, k), cell in cells.items()}
        columns, rows = board_shapes.visible_ranges(self._tiles)
        return [[placed.get((column, row), _CELLS[VOID]) for column in columns] for row in rows]

    def _begin_scene(self, event: _Cause, draft: _SceneDraft) -> None:
        player, board = draft.players[event.seat], self._board
        draft.begin(f"{self.names[event.seat]} ")
        match event:
            case Acted():
                self._draw_action(event, draft)
            case Penalised():
                player.score -= event.points
                cause = "idling" if event.cause == "idle" else "staying on the spawn"
                draft.caption += f"loses {event.points} points for {cause}"
                draft.above.append(board.label(player.position, f"-{event.points} pts", "muted"))
            case Skipped():
                draft.caption += "is dead and loses a turn"
            case Respawned():
                player.position, player.health = event.position, MAX_HEALTH
                draft.caption += "respawns"
        draft.below.append(board.highlight(player.position, event.seat))

    def _draw_action(self, event: Acted, draft: _SceneDraft) -> None:
        board, start, stop = self._board, event.start, event.stop
        match event.action:
            case Move(direction):
                draft.players[event.seat].position = stop
                draft.caption += f"moves {direction}"
                draft.below += board.move_trail(start, stop, event.seat)
            case Laser(direction):
                draft.caption += f"fires the laser {direction}"
                draft.below += board.beam(start, stop)
            case Mortar():
                draft.caption += "fires a dud" if event.dud else "fires the mortar"
                draft.below += board.dud(stop) if event.dud else board.blast(stop)
                draft.below += board.shell(start, stop, event.seat)
            case Droid(sequence):
                draft.caption += "sends a droid"
                draft.below += board.droid_trail(start, sequence) + board.blast(stop)

    def _add_effect(self, event: _Effect, draft: _SceneDraft) -> None:
        player, name = draft.players[event.seat], self.names[event.seat]
        match event:
            case Mined(resource=resource):
                draft.mined[event.position] = event.left
                player.resources = {**player.resources, resource: player.resources[resource] + 1}
                draft.caption += f"mines {_RESOURCE_NAMES[resource]}"
                draft.above.append(self._board.label(player.position, f"+1 {resource}", "ink"))
            case Upgraded(weapon=weapon, level=level):
                left = player.resources[RESOURCE[weapon]] - PRICE[level - 1]
                player.resources = {**player.resources, RESOURCE[weapon]: left}
                player.weapons = {**player.weapons, weapon: level}
                draft.caption += f"upgrades the {weapon} to level {level}"
                draft.above.append(self._board.label(player.position, f"{weapon} {level}", "ink"))
                draft.marks.append(Mark(event.seat, draft.caption))
            case Hit():
                player.health = event.health
                draft.players[event.by].score += event.damage if event.by != event.seat else 0
                draft.caption += f", hits {name} for {event.damage}"
                draft.above.append(self._board.label(player.position, f"-{event.damage}", "red"))
            case Died():
                player.score -= DEATH_PENALTY
                draft.players[event.by].score += KILL_BONUS if event.by != event.seat else 0
                draft.caption += " (a kill)"
                victim = name if event.by != event.seat else "itself"
                draft.marks.append(Mark(event.by, f"{self.names[event.by]} kills {victim}"))

    def _scene(self, draft: _SceneDraft) -> Scene:
        board = self._board
        shapes: list[Shape] = []
        half_mined = []
        for place, left in draft.mined.items():
            if left:
                half_mined.append(board.put(place, board_shapes.HALF_MINED))
            else:
                shapes.append(board.put(place, board_shapes.TILES[GRASS]))
        # No bot is told how much is left on a tile, or who owns which spawn.
        shapes.append(Secret((), tuple(half_mined)))
        fighters: list[Shape] = []
        for seat, player in enumerate(draft.players):
            shapes.append(
                Secret((seat,), (board.put(player.spawn, board_shapes.spawn_marker(seat)),))
            )
            piece = board.put(player.position, board_shapes.fighter(seat, player.health), str(seat))
            # Before the loadouts are chosen, no bot is told where the players stand.
            fighters.append(piece if player.weapons else Secret((), (piece,)))
        shapes += [*draft.below, *fighters, *draft.above]
        panels = tuple([_panel(seat, player) for seat, player in enumerate(draft.players)])
        return Scene(draft.caption, board.ground, tuple(shapes), panels, tuple(draft.marks))


def _panel(seat: int, player: FramePlayer) -> Panel:
    weapons = [
        Chip(f"{weapon} {level}", "active" if level > 1 else "plain")
        for weapon, level in player.weapons.items()
    ]
    stocks = [Chip(f"{letter} {units}") for letter, units in player.resources.items()]
    rows = [Row("Weapons", tuple(weapons))] if weapons else []
    rows.append(Row("Resources", tuple(stocks), (seat,)))
    if not player.is_connected:
        rows.append(Row("Status", (Chip("disconnected", "locked"),)))
    return Panel(player.score, (player.health, MAX_HEALTH), tuple(rows))


def _describe_action(action: Action) -> str:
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
            return f"droid {', '.join(action.sequence) or 'on the centre_of'}"
        case MalformedAction():
            return "something that is no action"
