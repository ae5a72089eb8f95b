"""The status that a bot receives, before round 1 and in each round."""

import copy

from arena.games.robotrace.course.game_utils import (
    TileStatus,
)
from tests.games.robotrace.statuses import SEEN, make_updater, observation

Unknown, Empty, Wall, Mine = TileStatus


def test_before_round_one_a_status_has_no_view():
    status = make_updater().status
    assert (status.x, status.y, status.health, status.gold) == (1, 1, 100, 99)
    assert status.map is status.others is status.goldPots is None
    assert status.params.rounds == 9 and not hasattr(status, "goldPotRemainingRounds")


def test_a_status_shows_what_is_in_sight_and_all_pots():
    status = make_updater().update(observation())
    pots = "Gold pot, (  4,   3): 104\nGold pot, (  0,   2): -5\n"
    assert str(status) == f"Player 0\n{SEEN}Health: 100\nGold:   100\n{pots}"
    assert (status.goldPotRemainingRounds, status.map[4, 3].status) == (19, Empty)
    me, far, near = status.others
    assert (near.player, near.x, near.y, near.health, near.gold) == (2, 2, 1, 70, 8)
    assert me is far is near.params is near.map is near.others is near.goldPots is None


def test_the_status_is_one_object_whose_contents_are_new_each_round():
    updater = make_updater()
    status = updater.update(observation())
    old = copy.copy(status)
    unread = updater.update(observation()).map
    old.map[0, 0].status = Empty
    old.map[1, 1].obj._i = 5
    old.goldPots.clear()
    old.others[2].gold = 0
    assert updater.update(observation(gold=7)) is status and status.params is old.params
    assert (status.gold, len(status.goldPots), status.others[2].gold) == (7, 2, 8)
    assert str(status.map) == SEEN
    status.map[2, 2].status = Empty
    assert str(unread) == SEEN and old.map[0, 0].status is Empty
