"""Robot Race for a policy: mines first, then one step after another, then `END`."""

from collections.abc import Mapping
from typing import Any, ClassVar

from arena.core.rl_encoding import Encoding, Parts, letter_planes, mark, paste
from arena.games.robotrace.model.messages import MAX_MOVES, Briefing, Observation, Orders
from arena.games.robotrace.model.terrain import EMPTY, STEPS, WALL, Field, distance

_REACH = 7  # of the window
_SIDE = 2 * _REACH + 1
_MINE_REACH = 3
_LISTED = 3  # of pots and of rivals, the nearest
_FAR = 32
_RICH = 5000
_FULL_POT = 500

_MOVES: list[Any] = list(STEPS)
END = len(_MOVES)
_SPAN = range(-_MINE_REACH, _MINE_REACH + 1)
_MINES = dict(enumerate([(dx, dy) for dy in _SPAN for dx in _SPAN if dx or dy], END + 1))
_EMPTY, _WALL, _MINE, _ROBOT, _POT = range(5)


class RaceEncoding(Encoding):
    request_type = Briefing | Observation
    shapes: ClassVar[Mapping[str, tuple[int, ...]]] = {
        "window": (5, _SIDE, _SIDE),
        "me": (6,),
        "pots": (_LISTED, 4),
        "rivals": (_LISTED, 5),
    }
    actions = END + 1 + len(_MINES)

    def begin(self, request: Briefing | Observation) -> None:
        self._is_whole = self._is_briefing = isinstance(request, Briefing)
        if isinstance(request, Briefing):
            self._briefing = request
            return
        self._seen = request
        _, x, y, self._health, self._gold = request.me
        self._here = x, y  # where the steps so far lead
        self._ground = letter_planes(request.ground, EMPTY + WALL)
        self._paid = 0
        self._moves: list[Any] = []
        self._mines: list[Field] = []

    def legal(self) -> list[int]:
        if self._is_whole:
            return []
        seen, params, (x, y) = self._seen, self._briefing.params, self._here
        legal, mines = [END], {*seen.mines, *self._mines}
        may_move = self._health >= params["minMoveHealth"] and len(self._moves) < MAX_MOVES
        if may_move and self._price(1) <= self._gold:
            blocked = mines if params["mineMode"] == "wall" else ()
            for action, (dx, dy) in enumerate(STEPS.values()):
                if self._may_be_empty(x + dx, y + dy) and (x + dx, y + dy) not in blocked:
                    legal.append(action)
        if not self._moves:
            taken = mines | {one[1:3] for one in seen.others} | {pot[:2] for pot in seen.pots}
            reach = sum(self._price(far) <= self._gold for far in range(1, _MINE_REACH + 1))
            for action, (dx, dy) in _MINES.items():
                field = x + dx, y + dy
                is_affordable = max(abs(dx), abs(dy)) <= reach
                if is_affordable and field not in taken and self._may_be_empty(*field):
                    legal.append(action)
        return legal

    def observe(self, parts: Parts) -> None:
        seen, briefing, (x, y) = self._seen, self._briefing, self._here
        params, window = briefing.params, parts["window"]
        # The edge acts as a wall, and a robot knows where it is without seeing it.
        window[_WALL] = 1
        rows = slice(max(_REACH - y, 0), _REACH + briefing.height - y)
        window[_WALL, rows, max(_REACH - x, 0) : _REACH + briefing.width - x] = 0
        paste(window, self._ground, y - seen.bottom, x - seen.left)
        for mine_x, mine_y in (*seen.mines, *self._mines):
            mark(window[_MINE], mine_y - y, mine_x - x)

        pots = sorted(seen.pots, key=lambda pot: distance(pot[:2], self._here))
        for place, (pot_x, pot_y, amount) in enumerate(pots):
            dx, dy = pot_x - x, pot_y - y
            mark(window[_POT], dy, dx)
            if place < _LISTED:
                parts["pots"][place] = 1, dx / _FAR, dy / _FAR, amount / _FULL_POT
        rivals = sorted(seen.others, key=lambda rival: distance(rival[1:3], self._here))
        for place, (_, rival_x, rival_y, health, gold) in enumerate(rivals):
            dx, dy = rival_x - x, rival_y - y
            mark(window[_ROBOT], dy, dx)
            if place < _LISTED:
                means = health / params["maxHealth"], gold / _RICH
                parts["rivals"][place] = 1, dx / _FAR, dy / _FAR, *means
        parts["me"][:] = (
            self._health / params["maxHealth"],
            self._gold / _RICH,
            self._gold / _FULL_POT,
            self._paid / _FAR,
            seen.pot_timer / params["goldPotTimeOut"],
            1 - seen.round / params["rounds"],
        )

    def take(self, action: int) -> None:
        x, y = self._here
        if action == END:
            self._is_whole = True
        elif action in _MINES:
            dx, dy = _MINES[action]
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
        return sum(range(self._paid + 1, self._paid + actions + 1))

    def _pay(self, actions: int) -> None:
        self._gold -= self._price(actions)
        self._paid += actions

    def _may_be_empty(self, x: int, y: int) -> bool:
        """On the board, and not seen to be a wall."""
        if not (0 <= x < self._briefing.width and 0 <= y < self._briefing.height):
            return False
        ground, row, column = self._seen.ground, y - self._seen.bottom, x - self._seen.left
        is_seen = 0 <= row < len(ground) and 0 <= column < len(ground[0])
        return not is_seen or ground[row][column] != WALL
