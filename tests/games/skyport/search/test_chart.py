"""The chart's tables, compared with the rules."""

import random

import pytest

from arena.core.dice import Dice
from arena.games.skyport.bot import (
    RANGE,
    Chart,
    Mine,
    Move,
    PlayerView,
    Situation,
    find,
    paths,
    reach,
)
from arena.games.skyport.box import BOX
from arena.games.skyport.model.settings import SkyportSettings


@pytest.mark.parametrize("weapon", RANGE)
def test_the_chart_agrees_with_the_rules(weapon):
    state = BOX.game.start(SkyportSettings(), BOX.read_map("duel", print), 2, Dice(1))
    tiles, chance = state.world.tiles, random.Random(1)
    chart = Chart(tiles)
    for _ in range(6):
        (start, target), level = chance.sample(find(tiles, "GREC"), 2), chance.randint(1, 3)
        players = [
            PlayerView(n, at, 100, 0, {weapon: level}) for n, at in enumerate((start, target))
        ]
        now = Situation(tiles=tiles, players=tuple(players))
        best = max(
            now.after([*map(Move, way), attack]).me.score
            for place, way in paths(tiles, start, {target}, 2).items()
            for attack in reach(tiles, place, weapon, level).values()
        )
        assert chart.danger(start, [(weapon, level)], target) == best
        if shot := chart.shots(start, weapon, level).get(target):
            me = now.after([Mine(), Mine(), shot.attack]).me  # the last slot has no bonus
            assert (me.score, 100 - me.health) == (shot.damage, shot.recoil)
