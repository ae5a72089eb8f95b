import dataclasses
import importlib.util

import numpy as np
import pytest
from pettingzoo.test import api_test, seed_test

from arena import InputError, rl
from arena.core.registry import find_game
from tests.rl.hashing_policy import digest, make_policy

MAPS = {"robotrace": "plaza", "roborally": None, "skyport": "triad"}  # drawing one takes time


def play(env):
    """Each agent's total reward and last info."""
    totals, infos, choose = dict.fromkeys(env.agents, 0), {}, make_policy()
    for agent in env.agent_iter():
        observation, reward, is_over, _, infos[agent] = env.last()
        totals[agent] += reward
        env.step(None if is_over else choose(observation))
    return totals, infos


# What the suite merely advises: it would like a render(), and no agent without a legal action.
# PettingZoo 1.25 also advises against the Dict space that carries an action mask.
@pytest.mark.filterwarnings(
    "error",
    "ignore:.*render",
    "ignore:Action mask numpy array is all",
    "ignore:Observation space for each agent probably",
    "ignore:Observation is not a NumPy array",
)
@pytest.mark.parametrize("game", MAPS)
def test_pettingzoos_own_tests(game):
    api_test(rl.env(game, 3, rounds=2, map=MAPS[game]), num_cycles=100)
    seed_test(lambda: rl.env(game, rounds=3, map=MAPS[game]))


def test_a_seed_fixes_the_episodes_after_it_and_they_differ():
    def openings(seed):
        env = rl.env("robotrace", map="caves")
        return [env.reset(seed=one) or digest(env.last()[0]) for one in (seed, None, None)]

    assert openings(3) == openings(np.int64(3))
    assert len({*openings(3), *openings(4)}) == 6


def test_score_rewards_add_up_to_the_change_in_score():
    env = rl.env("robotrace", rounds=6, map="duel", settings={"initial_gold_per_player": 40})
    env.reset(seed=1)
    totals, infos = play(env)
    assert totals == {agent: info["score"] - 40 for agent, info in infos.items()}
    assert all(totals.values())


def test_rank_rewards_run_from_one_to_minus_one():
    env = rl.env("robotrace", 3, rounds=1, map="plaza", reward="rank")
    env.reset(seed=1)
    for steps in (1, 0, 2):
        for _ in range(steps):
            env.step(env.last()[0]["action_mask"].argmax())
        env.step(8)
    assert play(env)[0] == {"player_0": 0, "player_1": 1, "player_2": -1}


def test_a_seat_does_not_see_what_another_chose_at_the_same_moment():
    def second_seat_after(*actions):
        env = rl.env("robotrace", settings={"width": 5, "height": 5, "density": 0})
        env.reset(seed=1)
        for action in actions:
            env.step(np.flatnonzero(env.last()[0]["action_mask"])[action])
        env.step(8)
        assert env.agent_selection == "player_1"
        return digest(env.last()[0])

    assert second_seat_after() == second_seat_after(-1, 0)


@pytest.mark.parametrize("action", [0, -1, 999, 11.0, None, "11"])
def test_a_bad_action_is_refused_and_changes_nothing(action):
    env = rl.env("skyport", map="duel")
    env.reset(seed=1)
    before = digest(env.last()[0])
    with pytest.raises(ValueError, match=r"allows \[11, 12, 13\]|whole number"):
        env.step(action)
    assert digest(env.last()[0]) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"players": 9}, "1 to 8 bots, not 9"),
        ({"reward": "gold"}, "'score' or 'rank'"),
        ({"settings": {"seconds": 5}}, "no clock"),
        ({"map": "dual"}, "Did you mean 'duel'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        rl.env("skyport", **options)


def test_a_missing_extra_or_encoding_is_named(monkeypatch):
    bare = dataclasses.replace(find_game("skyport"), encoding=None)
    monkeypatch.setattr("arena.rl.policy_seat.find_game", lambda _: bare)
    with pytest.raises(InputError, match="names no `encoding`"):
        rl.PolicyBot("bare", make_policy())
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"course-arena\[rl\]"):
        rl.env("skyport")


def test_parts_takes_a_batch():
    env = rl.env("robotrace", map="duel")
    env.reset(seed=1)
    rows = [env.observe(agent)["observation"] for agent in env.agents]
    windows = rl.parts("robotrace", np.stack(rows))["window"]
    assert np.array_equal(windows[1], rl.parts("robotrace", rows[1])["window"])
