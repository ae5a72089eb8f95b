"""What holds in every turn of crowded random matches."""

import collections
import random

import msgspec
import pytest

from arena.core.dice import Dice
from arena.games.skyport.formats.map_file import map_text
from arena.games.skyport.model import events
from arena.games.skyport.model.hexes import RESOURCES, UNITS, find, is_enterable
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.rules.forecast import forecast
from arena.games.skyport.rules.game import Skyport
from tests.games.skyport.contract import random_answer

TILES = ("SRRES", "RREEE", "RCOEE", "CCCVR", "SCCRS")
SPENT = {1: 0, 2: 4, 3: 9}


def turns(seed):
    """The state before each turn, the answer, and the state after it."""
    chance = random.Random(seed)
    state = Skyport().start(SkyportSettings(rounds=120), map_text(TILES), 4, Dice(seed))
    while requests := state.requests():
        before = state.clone()
        answers = {seat: random_answer(ask, chance) for seat, ask in requests.items()}
        state.play(answers)
        if before.round:
            yield before, answers.popitem()[1] or (), state


@pytest.mark.parametrize("seed", range(3))
def test_the_events_account_for_scores_and_nothing_is_lost(seed):
    scores, kinds = collections.Counter(), set()
    for _, _, state in turns(seed):
        world = state.world
        for event in world.events:
            kinds.add(type(event))
            if isinstance(event, events.Penalised):
                scores[event.seat] -= event.points
            elif isinstance(event, events.Hit):
                scores[event.by] += event.damage * (event.by != event.seat)
            elif isinstance(event, events.Died):
                scores[event.seat] -= 40
                scores[event.by] += 20 * (event.by != event.seat)
        assert len({fighter.position for fighter in world.fighters}) == 4
        units = sum(world.mined.get(place, UNITS) for place in find(world.tiles, RESOURCES))
        for fighter in world.fighters:
            assert fighter.score == scores[fighter.seat]
            assert 0 <= fighter.health <= 100
            assert fighter.position == fighter.spawn or is_enterable(world.tiles, fighter.position)
            units += sum(fighter.resources.values()) + sum(map(SPENT.get, fighter.weapons.values()))
        assert units == UNITS * len(find(TILES, RESOURCES))
    assert kinds >= {events.Died, events.Respawned, events.Mined}


@pytest.mark.parametrize("seed", range(3))
def test_a_forecast_is_the_turn_that_follows(seed):
    for before, actions, after in turns(seed):
        (turn,) = before.requests().values()
        asked = msgspec.json.encode(turn)
        foreseen = forecast(turn, actions, before.world.mined)
        rotation = events.Skipped, events.Respawned
        assert foreseen.events == [e for e in after.world.events if not isinstance(e, rotation)]
        players = after.frame().players
        assert all(view.score == players[view.seat].score for view in foreseen.players)
        assert foreseen.resources == players[turn.players[0].seat].resources
        assert foreseen.tiles == after.world.tiles
        assert forecast(turn, actions).is_over == foreseen.is_over
        assert msgspec.json.encode(turn) == asked
