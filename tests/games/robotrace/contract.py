"""What the contract tests need to know about Robot Race."""

from arena.core.dice import Dice
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.terrain import EMPTY, STEPS, WALL, distance

SEATS = 4
SETTINGS = {"rounds": 12, "width": 12, "height": 9, "visibility": 3}


def random_answer(request, chance):
    _id, x, y, _health, _gold = request.me
    moves = chance.choices([*STEPS, None], [8] * len(STEPS) + [1], k=chance.randrange(5))
    fields = [(x + chance.randint(-2, 2), y + chance.randint(-2, 2)) for _ in range(2)]
    mines = chance.choices([*fields, None], [8, 8, 1], k=chance.choice([0, 0, 1, 2]))
    return Orders(tuple(moves), tuple(mines))


def change_hidden(state, seat, chance):
    world = state.world
    world.dice = Dice(chance.getrandbits(32))
    # A robot sees a mine, but neither its age nor the order of laying.
    world.mines = {field: expiry + 1 for field, expiry in reversed(world.mines.items())}

    def is_hidden(field):
        return distance(field, world.robots[seat].field) > world.settings.visibility

    board = [(x, y) for y in range(world.height) for x in range(world.width)]
    fog = [field for field in board if is_hidden(field) and field not in world.pots]
    chance.shuffle(fog)
    world.mines = {field: expiry for field, expiry in world.mines.items() if not is_hidden(field)}
    rows = [list(row) for row in world.rows]
    for x, y in fog:
        rows[y][x] = EMPTY
    for robot in world.robots:
        if is_hidden(robot.field):
            robot.field = fog.pop()
            robot.health, robot.gold = chance.randrange(100), chance.randrange(1000)
    for x, y in fog[::3]:
        rows[y][x] = WALL
    world.mines |= dict.fromkeys(fog[1::3], world.round + 1)
    world.rows = tuple("".join(row) for row in rows)
