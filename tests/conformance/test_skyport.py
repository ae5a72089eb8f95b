"""Turns that were recorded from skyport-logic."""

import json

import pytest

from arena.games.skyport.model.events import Acted, News
from arena.games.skyport.model.hexes import RESOURCES, UNITS, find
from arena.games.skyport.rules.turn import TURN, rotate
from arena.games.skyport.rules.world import Fighter, World
from arena.games.skyport.wire.client_messages import read_action
from arena.games.skyport.wire.event_encoder import EventEncoder
from tests.conformance.recorded import recorded_cases


def recorded_world(state):
    fighters = [
        Fighter(
            seat,
            tuple(player["position"]),
            tuple(player["spawn"]),
            dict(player["weapons"]),
            *(player[key] for key in ("resources", "health", "score", "skip")),
        )
        for seat, player in enumerate(state["players"])
    ]
    tiles = tuple(state["tiles"])
    units = {(j, k): int(state["remaining"][j][k]) for j, k in find(tiles, RESOURCES)}
    return World(tiles, fighters, {place: left for place, left in units.items() if left != UNITS})


def as_recorded(world, names):
    remaining = [
        "".join(str(world.mined.get((j, k), UNITS * (t in RESOURCES))) for k, t in enumerate(row))
        for j, row in enumerate(world.tiles)
    ]
    players = [
        {
            "name": names[fighter.seat],
            "position": list(fighter.position),
            "spawn": list(fighter.spawn),
            "health": fighter.health,
            "score": fighter.score,
            "skip": fighter.must_skip,
            "weapons": [list(weapon) for weapon in fighter.weapons.items()],
            "resources": fighter.resources,
        }
        for fighter in world.fighters
    ]
    return {"tiles": list(world.tiles), "remaining": remaining, "players": players}


@pytest.mark.parametrize("case", recorded_cases("skyport"))
def test_turn(case):
    names = [player["name"] for player in case["before"]["players"]]
    world = recorded_world(case["before"])
    actions = [read_action(message) for message in case["actions"]]
    for stage in TURN:
        stage(world, actions)

    slots = {event.slot for event in world.events if isinstance(event, Acted)}
    assert [slot in slots for slot, _ in enumerate(actions, 1)] == case["accepted"]
    assert as_recorded(world, names) == case["after"]

    encoder, news = EventEncoder(names, "reference"), News(world.events, None, (), (), ())
    to_mover, to_other = (
        [json.loads(line) for line in encoder.outcome(news, seat).splitlines()] for seat in (0, 1)
    )
    assert to_other == [{"message": "endturn"}, *case["broadcast"]]
    assert [message for message in to_mover if "error" not in message] == to_other
    # The texts may differ, and the arena also reports errors that skyport-logic ignores.
    if case["errors"]:
        assert any("error" in message for message in to_mover)

    while not rotate(world):
        pass
    keys = "name", "position", "health", "skip"
    following = as_recorded(world, names)["players"]
    assert [{key: player[key] for key in keys} for player in following] == case["next"]
