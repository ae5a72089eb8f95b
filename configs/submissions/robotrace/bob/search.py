def first_steps(board, start, goals):
    """The directions of a shortest way to one of the goals, or none."""
    ways = {start: []}
    queue = [start]
    for field in queue:
        if field in goals:
            return ways[field]
        for direction, neighbour in board.nonWallNeighbours(field):
            if neighbour not in ways:
                ways[neighbour] = [*ways[field], direction]
                queue.append(neighbour)
    return []
