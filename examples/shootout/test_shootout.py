import pytest

from arena.authoring import Dice
from arena.contract import GameContract
from arena.games.robotrace.variants import STEPS
from shootout.rules import ArmedOrders, Shootout, ShootoutSettings


class TestShootout(GameContract):
    game = "shootout"
    seats = 4
    settings = {"rounds": 8, "width": 9, "height": 7, "visibility": 2}  # noqa: RUF012

    def random_answer(self, request, chance):
        moves, shots = (tuple(chance.choices([*STEPS], k=chance.randrange(3))) for _ in range(2))
        return ArmedOrders(moves, shoot=shots, heal=chance.randrange(3))

    def change_hidden(self, state, seat, chance):
        x, y = state.world.robots[seat].field
        for robot in state.world.robots:
            if max(abs(robot.field[0] - x), abs(robot.field[1] - y)) > self.settings["visibility"]:
                robot.health, robot.gold = chance.randrange(100), chance.randrange(1000)


def duel(row, first, second=None, **settings):
    """Health and gold after a round. The robots begin at the ends of `row`, with 100 of each."""
    rules = ShootoutSettings(rounds=1, max_num_gold_pots=0, **settings)
    state = Shootout().start(rules, row, 2, Dice(0))
    robots = state.world.robots
    robots[0].field, robots[1].field = (0, 0), (len(row) - 1, 0)
    state.play({})
    state.play({0: first, 1: second})
    return [(robot.health, robot.gold) for robot in robots]


@pytest.mark.parametrize(("row", "health"), [("......", 70), (".......", 100), ("..#.", 100)])
def test_a_shot_flies_until_its_range_or_a_wall(row, health):
    assert duel(row, ArmedOrders(shoot=("right",))) == [(100, 99), (health, 100)]


def test_a_mine_of_the_same_round_stops_a_shot():
    assert duel("....", ArmedOrders(shoot=("right",)), ArmedOrders(mines=((2, 0),)))[1] == (100, 99)


def test_shots_come_before_the_moves_and_packs_after_them_at_one_rising_price():
    fleeing = ArmedOrders(("right",), heal=9)  # too weak to move, or it would hit the edge
    assert duel("...", ArmedOrders(shoot=("right",) * 3), fleeing, pack_health=50) == [
        (100, 100 - 1 - 2 - 3),
        (100, 100 - 1 - 2 - 3),  # the move, and the two packs that it can use
    ]
    assert duel("...", ArmedOrders(shoot=("right",) * 3), ArmedOrders(("right",)))[1] == (10, 99)


def test_a_robot_without_gold_neither_shoots_nor_heals():
    orders = ArmedOrders(shoot=("right", "right")), ArmedOrders(heal=2)
    assert duel("...", *orders, initial_gold_per_player=0) == [(100, 0), (90, 0)]
