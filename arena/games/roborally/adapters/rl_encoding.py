"""Encodes RoboRally for a policy. Each card of a program is one action, as is any other answer."""

import functools
from collections.abc import Mapping
from typing import Any, ClassVar, get_args

import numpy as np

from arena.core.rl_encoding import Array, Encoding, Parts, mark, paste
from arena.games.roborally.bot import Situation
from arena.games.roborally.formats.scenario import MAX_PLAYERS, parse_scenario
from arena.games.roborally.model.board import DIRECTIONS, OFFSETS, Board
from arena.games.roborally.model.cards import Action, Card
from arena.games.roborally.model.messages import (
    Briefing,
    Picks,
    Position,
    Prompt,
    PromptKind,
    RobotView,
)
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH, REGISTERS

_WINDOW_SIDE = 11  # in fields
_DISTANCE_SCALE = 32
_MAX_SPAWN_FIELDS = 12  # a respawn offers at most the fields within two steps
_PROMPTS = get_args(PromptKind)
_KINDS = get_args(Action)

# The number of the first action in each group. The actions for cards come before these.
_FACE = len(_KINDS)
_YES = _FACE + len(DIRECTIONS)
_FIELD = _YES + 2

# The planes of the window. The first three groups have one for each direction.
_WALL, _BELT, _PUSHER = 0, 4, 8
_FLOOR, _EXPRESS, _LEFT, _RIGHT, _REPAIR, _LASER, _HARM, _WATER, _TARGET, _ROBOT = range(12, 22)


class RallyEncoding(Encoding):
    """The view is from where the cards chosen so far would leave the robot. Its front is north."""

    request_type = Briefing | Prompt
    shapes: ClassVar[Mapping[str, tuple[int, ...]]] = {
        "window": (_ROBOT + 1, _WINDOW_SIDE, _WINDOW_SIDE),
        "prompt": (len(_PROMPTS),),
        "register": (REGISTERS,),
        "hand": (len(_KINDS),),
        "program": (REGISTERS, len(_KINDS)),
        "target": (2,),
        "robots": (MAX_PLAYERS, 10),
        "fields": (_MAX_SPAWN_FIELDS, 2),
    }
    actions = _FIELD + _MAX_SPAWN_FIELDS

    def begin(self, request: Briefing | Prompt) -> None:
        self._picks: list[int] = []
        self._prompt = request if isinstance(request, Prompt) else None
        if isinstance(request, Briefing):
            self._briefing = request
            self._board, self._planes = _floor(request.scenario)

    def legal(self) -> dict[int, int]:
        """Map each legal action to the option that it picks."""
        prompt = self._prompt
        if not prompt or len(self._picks) == prompt.picks:
            return {}
        options: tuple[Any, ...] = prompt.options
        left = [index for index in range(len(options)) if index not in self._picks]
        match prompt.kind:
            case "PROGRAMMING":  # of the cards of one kind, the highest priority comes last
                left.sort(key=options.__getitem__)
                return {_KINDS.index(options[index].action): index for index in left}
            case "SPAWN_DIRECTION":
                return {_FACE + DIRECTIONS.index(options[index]): index for index in left}
            case "SPAWN_TILE":
                return {_FIELD + index: index for index in left[:_MAX_SPAWN_FIELDS]}
            case _:
                return {_YES + (not options[index]): index for index in left}

    def observe(self, parts: Parts) -> None:
        prompt, seat = self._prompt, self._briefing.seat
        assert prompt
        options: tuple[Any, ...] = prompt.options
        cards: list[Card] = [options[index] for index in self._picks]
        situation = Situation(
            board=self._board,
            robots=prompt.robots,
            seat=seat,
            locked=prompt.locked,
            pushing=self._briefing.pushing,
        )
        if cards:
            situation = situation.after(cards)
        me = situation.me
        is_entering = prompt.kind in ("SPAWN_TILE", "SPAWN_DIRECTION")
        quarters = DIRECTIONS.index(me.facing) if me.facing and not is_entering else 0
        view = _Viewpoint(me.position or me.archive, quarters)

        parts["prompt"][_PROMPTS.index(prompt.kind)] = 1
        program = dict(enumerate(prompt.programs[seat] if prompt.programs else cards))
        program |= dict(enumerate(prompt.locked, REGISTERS - len(prompt.locked)))
        for register, card in program.items():
            parts["program"][register, _KINDS.index(card.action)] = 1
        if prompt.kind == "PROGRAMMING":
            parts["register"][len(cards)] = 1
            for card in options:
                parts["hand"][_KINDS.index(card.action)] += (card not in cards) / REGISTERS
        if prompt.kind == "SPAWN_TILE":
            for row, field in zip(parts["fields"], options, strict=False):
                row[:] = view.scaled(field)
        parts["target"][:] = view.scaled(situation.target)
        view.draw(parts["window"], self._planes)
        mark(parts["window"][_TARGET], *view.offset(situation.target)[::-1])
        robots = situation.robots[seat:] + situation.robots[:seat]
        for row, robot in zip(parts["robots"], robots, strict=False):
            row[:] = self._describe(robot, view)
            if robot.position and robot.seat != seat:
                mark(parts["window"][_ROBOT], *view.offset(robot.position)[::-1])

    def take(self, action: int) -> None:
        self._picks.append(self.legal()[action])

    def answer(self) -> Picks | None:
        return tuple(self._picks) if self._prompt else None

    def _describe(self, robot: RobotView, view: "_Viewpoint") -> tuple[float, ...]:
        return (
            robot.position is not None,
            *(view.scaled(robot.position) if robot.position else (0, 0)),
            *(view.turned(*OFFSETS[robot.facing]) if robot.facing else (0, 0)),
            robot.health / MAX_HEALTH,
            robot.lives / LIVES,
            robot.progress / len(self._board.checkpoints),
            robot.announced,
            robot.powered_down,
        )


class _Viewpoint:
    """The board as seen from one field, rotated to the left by some quarter turns."""

    def __init__(self, centre: Position, quarters: int) -> None:
        self._x, self._y = centre
        self._quarters = quarters

    def turned(self, dx: int, dy: int) -> Position:
        for _ in range(self._quarters):
            dx, dy = dy, -dx
        return dx, dy

    def offset(self, position: Position) -> Position:
        return self.turned(position[0] - self._x, position[1] - self._y)

    def scaled(self, position: Position) -> tuple[float, float]:
        dx, dy = self.offset(position)
        return dx / _DISTANCE_SCALE, dy / _DISTANCE_SCALE

    def draw(self, window: Array, planes: Array) -> None:
        paste(window, planes, self._y, self._x)
        order = [plane - plane % 4 + (plane + self._quarters) % 4 for plane in range(_FLOOR)]
        window[:_FLOOR] = window[order]
        window[:] = np.rot90(window, self._quarters, axes=(1, 2))


@functools.lru_cache(maxsize=32)
def _floor(scenario: str) -> tuple[Board, Array]:
    board = parse_scenario(scenario).board
    planes = np.zeros((_TARGET, board.height, board.width), np.float32)
    for (x, y), field in board.fields.items():
        cell = planes[:, y, x]
        for direction in field.walls:
            cell[_WALL + DIRECTIONS.index(direction)] = -1 if direction in field.spikes else 1
        for pusher in field.pushers:
            cell[_PUSHER + DIRECTIONS.index(pusher.direction)] = len(pusher.phases) / REGISTERS
        if field.belt:
            cell[_BELT + DIRECTIONS.index(field.belt.direction)] = 1
            cell[_EXPRESS] = field.belt.express
        cell[_FLOOR] = not field.pit
        cell[_LEFT] = field.gear in ("ROTATE_LEFT", "TURN_AROUND")
        cell[_RIGHT] = field.gear in ("ROTATE_RIGHT", "TURN_AROUND")
        cell[_REPAIR] = field.repair / 2
        cell[_LASER] = len(field.beams) / 3
        cell[_HARM] = 1 if field.crusher else any((field.flamer, field.harm, field.radiation)) / 2
        cell[_WATER] = field.water
    return board, planes
