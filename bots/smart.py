"""Remembers the map, follows the shortest path to a pot, and sprints when that pays."""

from collections import deque

from game_utils import Direction, Status, TileStatus
from player_base import Player

Field = tuple[int, int]
STEPS = [(direction, *direction.as_xy()) for direction in Direction]


class Smart(Player):
    player_name = "smart"

    def reset(self, player_id: int, max_players: int, width: int, height: int) -> None:
        # Ground that it has not seen counts as open, until it gets there.
        self.open = {(x, y) for x in range(width) for y in range(height)}
        self.seen: set[Field] = set()

    def move(self, status: Status) -> list[Direction]:
        path = self.path_to_pot(status, obstacles=self.look_around(status))
        if not path or status.health < status.params.minMoveHealth:
            return []
        known = 0
        while known < len(path) and path[known][1] in self.seen:
            known += 1

        # The k-th step of a round costs k gold, so only a rich pot is worth a sprint.
        prize = status.goldPots[path[-1][1]]
        budget = min(status.gold, prize / 3)
        if known == len(path) and status.params.cost(known) <= budget:
            steps = known
        elif len(path) > 3 * status.goldPotRemainingRounds or prize <= 0:
            steps = 0  # the pot will be gone before it gets there
        else:
            steps = min(known, 3 if status.gold > 30 else 1)
        return [direction for direction, _ in path[:steps]]

    def look_around(self, status: Status) -> set[Field]:
        """Note the walls in sight, and return what is in the way for now: mines and robots."""
        obstacles = {(other.x, other.y) for other in status.others if other}
        board, reach = status.map, status.params.visibility
        for x in range(max(0, status.x - reach), min(board.width, status.x + reach + 1)):
            for y in range(max(0, status.y - reach), min(board.height, status.y + reach + 1)):
                self.seen.add((x, y))
                ground = board[x, y].status
                (self.open.discard if ground == TileStatus.Wall else self.open.add)((x, y))
                if ground == TileStatus.Mine:
                    obstacles.add((x, y))
        return obstacles

    def path_to_pot(self, status: Status, obstacles: set[Field]) -> list[tuple[Direction, Field]]:
        """Each step to the nearest pot with the field that it leads to, by breadth-first search."""
        start = status.x, status.y
        unvisited = self.open - obstacles - {start}
        came_by: dict[Field, tuple[Direction, Field]] = {}
        queue = deque([start])
        while queue and queue[0] not in status.goldPots:
            x, y = here = queue.popleft()
            for direction, dx, dy in STEPS:
                if (field := (x + dx, y + dy)) in unvisited:
                    unvisited.remove(field)
                    came_by[field] = direction, here
                    queue.append(field)

        path = []
        field = queue[0] if queue else start
        while field != start:
            direction, before = came_by[field]
            path.append((direction, field))
            field = before
        return path[::-1]


players = [Smart()]
