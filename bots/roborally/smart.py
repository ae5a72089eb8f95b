"""Tries programs against the real rules, and takes the one that ends nearest to its target."""

import functools
import heapq
from collections.abc import Sequence

from arena.games.roborally.bot import DIRECTIONS, Board, Bot, Card, Direction, Position, Situation

BEAM = 60  # how many beginnings of a program are followed up
FAR = 100.0  # more than any way is long

Pose = tuple[Position, Direction]


def toll(board: Board, position: Position) -> float:
    """What it costs to cross a field, in steps."""
    field = board[position]
    return 1 + 0.5 * (len(field.beams) + field.harm + field.water + len(field.crusher))


@functools.cache
def distances(board: Board, target: Position) -> dict[Pose, float]:
    """The way to the target round walls and pits, by Dijkstra's search backwards from it."""
    found: dict[Pose, float] = {}
    queue = [(0.0, target, facing) for facing in DIRECTIONS]
    while queue:
        cost, position, facing = heapq.heappop(queue)
        if (position, facing) in found:
            continue
        found[position, facing] = cost
        for other in DIRECTIONS:
            heapq.heappush(queue, (cost + 1.5, position, other))
        if behind := board.step(position, DIRECTIONS[DIRECTIONS.index(facing) - 2]):
            heapq.heappush(queue, (cost + toll(board, behind), behind, facing))
    return found


def worth(situation: Situation) -> float:
    me, board = situation.me, situation.board
    if me.status == "arrived":
        return FAR * FAR
    if me.position is None or me.facing is None:
        return FAR * (me.progress - 1.5)
    way = distances(board, situation.target).get((me.position, me.facing), FAR)
    # The next hand may have no card that gets the robot off a belt in time.
    belt = board[me.position].belt
    risk = 4 if belt and board.step(me.position, belt.direction) is None else 0
    return FAR * me.progress - way - risk - 0.2 * (10 - me.health) ** 2


class Smart(Bot):
    name = "smart"

    def program(self, situation: Situation) -> Sequence[Card]:
        plans: list[tuple[Situation, tuple[Card, ...]]] = [(situation, ())]
        for _ in range(situation.picks):
            longer = {}
            for before, cards in plans:
                # Of two cards with the same action, it is enough to try the faster one.
                for card in {card.action: card for card in sorted(before.hand)}.values():
                    after = before.after([card])
                    longer[after.me, frozenset(after.hand)] = after, (*cards, card)
            plans = heapq.nlargest(BEAM, longer.values(), key=lambda plan: worth(plan[0]))
            if plans[0][0].me.status == "arrived":
                plans = plans[:1]
        return plans[0][1]

    def power_down(self, situation: Situation) -> bool:
        # All programs are known by now, so this is how the turn will really end.
        me = situation.after(situation.programs[situation.seat], situation.programs).me
        if me.position is None:  # a destroyed robot comes back almost as good as new
            return False
        field = situation.board[me.position]
        is_quiet = not (field.belt or field.pushers) and toll(situation.board, me.position) == 1
        return me.health <= (5 if is_quiet else 3)

    def spawn_direction(self, situation: Situation, directions: Sequence[Direction]) -> Direction:
        ways = distances(situation.board, situation.target)
        position = situation.me.position or situation.me.archive
        return min(directions, key=lambda facing: ways.get((position, facing), FAR))


players = [Smart()]
