"""Follows a map of distances round walls and pits, and fills one register at a time."""

import functools
import heapq
from collections.abc import Sequence

from arena.games.roborally.bot import DIRECTIONS, Board, Bot, Card, Direction, Position, Situation

FAR = 100.0  # more than any way is long
AIM = 0.4  # in steps, what it is worth to face a field that is nearer to the target
BELT = 2  # in steps, the risk of a belt: there may be no card left that gets the robot off it


def toll(board: Board, position: Position) -> float:
    """What it costs to cross a field, in steps."""
    field = board[position]
    return 1 + 0.5 * (len(field.beams) + field.harm + field.water + len(field.crusher))


@functools.cache
def distances(board: Board, target: Position) -> dict[Position, float]:
    """By Dijkstra's search backwards from the target. It knows nothing of belts or of turning."""
    found: dict[Position, float] = {}
    queue = [(0.0, target)]
    while queue:
        cost, position = heapq.heappop(queue)
        if position not in found:
            found[position] = cost
            for way in DIRECTIONS:
                if near := board.step(position, way):
                    heapq.heappush(queue, (cost + toll(board, near), near))
    return found


def distance(situation: Situation, position: Position, facing: Direction) -> float:
    ways = distances(situation.board, situation.target)
    here, ahead = ways.get(position, FAR), ways.get(situation.board.step(position, facing), FAR)
    return here - AIM * (ahead < here)


def worth(situation: Situation) -> float:
    me, board = situation.me, situation.board
    if me.status == "arrived":
        return FAR * FAR
    if me.position is None or me.facing is None:
        return FAR * (me.progress - 1.5)
    risk = BELT if board[me.position].belt else 0
    way = distance(situation, me.position, me.facing)
    return FAR * me.progress - way - risk - 0.2 * (10 - me.health) ** 2


class Smart(Bot):
    name = "smart"

    def program(self, situation: Situation) -> list[Card]:
        cards = []
        while situation.picks:
            outcomes = {card: situation.after([card]) for card in situation.hand}
            card, situation = max(outcomes.items(), key=lambda outcome: worth(outcome[1]))
            cards.append(card)
        return cards

    def power_down(self, situation: Situation) -> bool:
        # All programs are known by now, so this is how the turn will really end.
        me = situation.after(situation.programs[situation.seat], situation.programs).me
        if me.position is None:  # a destroyed robot comes back almost as good as new
            return False
        field = situation.board[me.position]
        is_quiet = not (field.belt or field.pushers) and toll(situation.board, me.position) == 1
        return me.health <= (5 if is_quiet else 3)

    def spawn_direction(self, situation: Situation, directions: Sequence[Direction]) -> Direction:
        position = situation.me.position or situation.me.archive
        return min(directions, key=lambda facing: distance(situation, position, facing))


players = [Smart()]
