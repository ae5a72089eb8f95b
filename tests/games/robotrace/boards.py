"""Small positions for rule tests, drawn as text with y = 0 first."""

from arena.core.dice import Dice
from arena.games.robotrace.model.events import Moved
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.rules.game import Race
from arena.games.robotrace.rules.world import Robot, World


def race_on(picture, seed=0, **settings):
    """Return a match that waits for the answers of round 1, its last unless `rounds` is given."""
    rows = picture.split()
    ground = ["".join("#" if symbol == "#" else "." for symbol in row) for row in rows]
    rules = RaceSettings(**{"rounds": 1, **settings})
    world = World(rules, ground, Dice(seed))
    things = [(symbol, (x, y)) for y, row in enumerate(rows) for x, symbol in enumerate(row)]
    for symbol, field in sorted(things):
        if symbol == "$":
            world.pots[field] = rules.initial_gold_pot_amount
        elif symbol == "&":
            world.mines[field] = 1 + rules.mine_expiry_time
        elif symbol.isalpha():
            gold = rules.initial_gold_per_player
            world.robots.append(Robot(len(world.robots), field, rules.max_health, gold))
    race = Race(world)
    race.play({})
    return race


def drive(race, *lists):
    """Play each robot's moves, given as words (`?` is invalid), and return their results."""
    moves = [tuple(None if word == "?" else word for word in words.split()) for words in lists]
    events = race.play(dict(enumerate(map(Orders, moves))))
    return [[step[0] for step in event.steps] for event in events if isinstance(event, Moved)]


def robot(race, seat=0):
    """Field, health and gold."""
    one = race.world.robots[seat]
    return one.field, one.health, one.gold
