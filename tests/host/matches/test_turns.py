from types import SimpleNamespace

from arena.host.matches.turns import Turns


def test_teams_take_turns():
    waiting = [SimpleNamespace(id=n, team_id=team) for n, team in enumerate([1, 1, 1, 2, 3, 2])]
    turns, order = Turns(), []
    while chosen := turns.take(waiting):
        waiting.remove(chosen)
        order.append(chosen.id)
    assert order == [0, 3, 4, 1, 5, 2]
