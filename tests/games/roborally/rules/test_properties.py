"""What holds in any game on any board."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.events import (
    Asked,
    Changed,
    GameOver,
    Left,
    Pose,
    Respawned,
    Statuses,
)
from arena.games.roborally.rules.forecast import forecast
from tests.games.roborally.contract import random_answer
from tests.games.roborally.game_helpers import of_type, start

CENTRES = [*"____PRU", "Cn", "Ces", "Csw", "Ewn", "Ee", "Gl", "Gt", "CR24", "DCe", "F1", "RA", "WA"]
BORDERS = [*"_" * 12, *"WWLS", "PU135", "(W PU24)"]


def random_game(seed):
    """Crowded, so that robots meet all the time."""
    chance = random.Random(seed)
    centres = [*(f"SP{n}" for n in range(1, 9)), "CP1", "CP2", *chance.choices(CENTRES, k=15)]
    chance.shuffle(centres)
    fields = [f"{centre}[{' '.join(chance.choices(BORDERS, k=4))}]" for centre in centres]
    state = start(
        "|".join(" ".join(fields[n : n + 5]) for n in range(0, 25, 5)),
        chance.randint(1, 8),
        seed,
        rounds=8,
        pushing=chance.choice(["jar", "board-game"]),
        power_down=chance.choice(["in-turn", "together"]),
    )
    return state, chance


def play_at_random(state, chance):
    return state.play({seat: random_answer(ask, chance) for seat, ask in state.requests().items()})


def poses(views):
    return {view.seat: Pose(view.seat, view.position, view.facing, view.health) for view in views}


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_cards_and_robots_are_kept_in_order(seed):
    state, chance = random_game(seed)
    world = state.world
    while requests := state.requests():
        if chance.random() < 0.03:
            state.withdraw(chance.choice(list(requests)))
        events = play_at_random(state, chance)
        assert isinstance(events[-1], Asked if state.requests() else GameOver)
        held = [card for robot in world.robots for card in robot.hand + robot.registers]
        assert sorted(held + world.deck.draw_pile + world.deck.discards) == sorted(CARDS)
        standing = [robot for robot in world.robots if robot.field]
        assert sorted(world.occupants.values(), key=lambda robot: robot.seat) == standing
        for robot in standing:
            assert (world.occupants[robot.field], robot.status) == (robot, "racing")
            assert 1 <= robot.health <= 10
            assert robot.lives >= 0
            assert not robot.field.pit


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_the_events_alone_tell_where_every_robot_is(seed):
    state, chance = random_game(seed)
    while state.requests():
        known = poses(state.frame().robots)
        if chance.random() < 0.03:
            state.withdraw(chance.choice(list(state.requests())))
        for event in play_at_random(state, chance):
            if isinstance(event, Changed):
                known |= {pose.seat: pose for pose in event.robots}
            elif isinstance(event, Respawned):
                known[event.robot.seat] = event.robot
            elif isinstance(event, Left):
                del known[event.seat]
            elif isinstance(event, Statuses):
                assert poses(event.robots).items() <= known.items()


def forecasts_and_outcomes(seed):
    """One pair for each turn that was played right after a prompt that showed all programs."""
    state, _chance = random_game(seed)
    board, pushing = state.world.board, state.world.settings.pushing
    while requests := state.requests():
        prompt = next(iter(requests.values()))
        events = state.play(dict.fromkeys(requests, (1,)))
        if prompt.programs and (statuses := of_type(events, Statuses)):
            predicted = forecast(board, prompt.robots, dict(enumerate(prompt.programs)), pushing)
            yield tuple(view for view in predicted if view.status == "racing"), statuses[5].robots


def test_a_forecast_with_all_programs_comes_true():
    turns = [turn for seed in range(40) for turn in forecasts_and_outcomes(seed)]
    assert len(turns) >= 100
    for predicted, outcome in turns:
        assert predicted == outcome
