"""What the contract suite must know of RoboRally."""

from msgspec.structs import replace

from arena.core.dice import Dice
from arena.games.roborally.model.messages import Prompt

SEATS = 4
SETTINGS = {"rounds": 4}


def random_answer(request, chance):
    if not isinstance(request, Prompt) or chance.random() < 0.1:
        return None
    return tuple(chance.sample(range(len(request.options)), request.picks))


def change_hidden(state, seat, chance):
    world, deck = state.world, state.world.deck
    world.dice, deck.dice = Dice(chance.getrandbits(32)), Dice(chance.getrandbits(32))
    others = [robot for robot in world.robots if robot.seat != seat and robot.hand]
    deck.draw_pile += [card for robot in others for card in robot.hand]
    chance.shuffle(deck.draw_pile)
    chance.shuffle(deck.discards)
    for robot in others:
        robot.hand = deck.draw(len(robot.hand))
        offer = replace(world.pending.by_seat[robot.seat], options=robot.hand)
        world.pending = replace(world.pending, by_seat={**world.pending.by_seat, robot.seat: offer})
