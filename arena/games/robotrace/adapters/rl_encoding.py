"""Encodes Robot Race for reinforcement learning. A policy picks mines, then steps, then `END`."""

from collections.abc import Mapping
from typing import Any, ClassVar

from arena.core.rl_encoding import Encoding, Parts, letter_planes, mark, paste
from arena.games.robotrace.model.messages import MAX_MOVES, Briefing, Observation, Orders
from arena.games.robotrace.model.terrain import EMPTY, STEPS, WALL, Field, distance

_WINDOW_RADIUS = 7
_WINDOW_SIDE = 2 * _WINDOW_RADIUS + 1
_MINE_RADIUS = 3
_MAX_LISTED = 3  # how many of the nearest pots and rivals a policy sees
# Observed values are divided by these scales.
_DISTANCE_SCALE = 32
_GOLD_SCALE = 5000
_POT_SCALE = 500

_MOVES: list[Any] = list(STEPS)
END = len(_MOVES)
_MINE_OFFSETS = range(-_MINE_RADIUS, _MINE_RADIUS + 1)
_MINE_ACTIONS = dict(
    enumerate([(dx, dy) for dy in _MINE_OFFSETS for dx in _MINE_OFFSETS if dx or dy], END + 1)
)
_EMPTY, _WALL, _MINE, _ROBOT, _POT = range(5)


class RaceEncoding(Encoding):
    request_type = Briefing | Observation
    shapes: ClassVar[Mapping[str, tuple[int, ...]]] = {
        "window": (5, _WINDOW_SIDE, _WINDOW_SIDE),
        "me": (6,),
        "pots": (_MAX_LISTED, 4),
        "rivals": (_MAX_LISTED, 5),
    }
    actions = END + 1 + len(_MINE_ACTIONS)

    def begin(self, request: Briefing | Observation) -> None:
        self._is_complete = self._is_briefing = isinstance(request, Briefing)
        if isinstance(request, Briefing):
            self._briefing = request
            return
        self._observation = request
        _, x, y, self._health, self._gold = request.me
        self._here = x, y  # the robot's field after the steps chosen so far
        self._ground = letter_planes(request.ground, EMPTY + WALL)
        self._actions_paid = 0
        self._moves: list[Any] = []
        self._mines: list[Field] = []

    def legal(self) -> list[int]:
        if self._is_complete:
            return []
        seen, params, (x, y) = self._observation, self._briefing.params, self._here
        legal, mines = [END], {*seen.mines, *self._mines}
        may_move = self._health >= params["minMoveHealth"] and len(self._moves) < MAX_MOVES
        if may_move and self._price(1) <= self._gold:
            blocked = mines if params["mineMode"] == "wall" else ()
            for action, (dx, dy) in enumerate(STEPS.values()):
                if self._may_be_empty(x + dx, y + dy) and (x + dx, y + dy) not in blocked:
                    legal.append(action)
        if not self._moves:
            taken = mines | {other[1:3] for other in seen.others} | {pot[:2] for pot in seen.pots}
            reach = sum(self._price(steps) <= self._gold for steps in range(1, _MINE_RADIUS + 1))
            for action, (dx, dy) in _MINE_ACTIONS.items():
                field = x + dx, y + dy
                is_affordable = max(abs(dx), abs(dy)) <= reach
                if is_affordable and field not in taken and self._may_be_empty(*field):
                    legal.append(action)
        return legal

    def observe(self, parts: Parts) -> None:
        seen, briefing, (x, y) = self._observation, self._briefing, self._here
        params, window = briefing.params, parts["window"]
        # Fields off the board count as walls, even if they are out of sight.
        window[_WALL] = 1
        rows = slice(max(_WINDOW_RADIUS - y, 0), _WINDOW_RADIUS + briefing.height - y)
        window[_WALL, rows, max(_WINDOW_RADIUS - x, 0) : _WINDOW_RADIUS + briefing.width - x] = 0
        paste(window, self._ground, y - seen.bottom, x - seen.left)
        for mine_x, mine_y in (*seen.mines, *self._mines):
            mark(window[_MINE], mine_y - y, mine_x - x)

        pots = sorted(seen.pots, key=lambda pot: distance(pot[:2], self._here))
        for index, (pot_x, pot_y, amount) in enumerate(pots):
            dx, dy = pot_x - x, pot_y - y
            mark(window[_POT], dy, dx)
            if index < _MAX_LISTED:
                parts["pots"][index] = (
                    1,
                    dx / _DISTANCE_SCALE,
                    dy / _DISTANCE_SCALE,
                    amount / _POT_SCALE,
                )
        rivals = sorted(seen.others, key=lambda rival: distance(rival[1:3], self._here))
        for index, (_, rival_x, rival_y, health, gold) in enumerate(rivals):
            dx, dy = rival_x - x, rival_y - y
            mark(window[_ROBOT], dy, dx)
            if index < _MAX_LISTED:
                health_and_gold = health / params["maxHealth"], gold / _GOLD_SCALE
                parts["rivals"][index] = (
                    1,
                    dx / _DISTANCE_SCALE,
                    dy / _DISTANCE_SCALE,
                    *health_and_gold,
                )
        parts["me"][:] = (
            self._health / params["maxHealth"],
            self._gold / _GOLD_SCALE,
            self._gold / _POT_SCALE,
            self._actions_paid / _DISTANCE_SCALE,
            seen.pot_timer / params["goldPotTimeOut"],
            1 - seen.round / params["rounds"],
        )

    def take(self, action: int) -> None:
        x, y = self._here
        if action == END:
            self._is_complete = True
        elif action in _MINE_ACTIONS:
            dx, dy = _MINE_ACTIONS[action]
            self._mines.append((x + dx, y + dy))
            self._pay(distance((0, 0), (dx, dy)))
        else:
            dx, dy = STEPS[_MOVES[action]]
            self._moves.append(_MOVES[action])
            self._here = x + dx, y + dy
            self._pay(1)

    def answer(self) -> Orders | None:
        return None if self._is_briefing else Orders(tuple(self._moves), tuple(self._mines))

    def _price(self, actions: int) -> int:
        return sum(range(self._actions_paid + 1, self._actions_paid + actions + 1))

    def _pay(self, actions: int) -> None:
        self._gold -= self._price(actions)
        self._actions_paid += actions

    def _may_be_empty(self, x: int, y: int) -> bool:
        """Whether the field is on the board and is not a wall in sight."""
        if not (0 <= x < self._briefing.width and 0 <= y < self._briefing.height):
            return False
        ground, row, column = (
            self._observation.ground,
            y - self._observation.bottom,
            x - self._observation.left,
        )
        is_seen = 0 <= row < len(ground) and 0 <= column < len(ground[0])
        return not is_seen or ground[row][column] != WALL
