import runpy
import shutil
from pathlib import Path

import pytest

import arena
from arena import rl
from tests.rl import hashing_policy
from tests.test_docs import blocks

LOGGING_BOT = """
import sys
from arena.rl import PolicyBot
from hashing_policy import digest, make_policy

choose = make_policy()

def policy(observation):
    assert not sys.modules.keys() & {{"pettingzoo", "gymnasium", "pydantic"}}
    with open({log!r}, "a") as log:
        print(digest(observation), file=log)
    return choose(observation)

players = [PolicyBot({game!r}, policy)]
"""


@pytest.mark.parametrize("game", ["robotrace", "roborally", "skyport"])
def test_a_policy_sees_in_a_match_exactly_what_it_saw_in_training(game, tmp_path):
    options = {"rounds": 12, "settings": {"width": 9, "height": 7} if game == "robotrace" else {}}
    env = rl.env(game, **options)
    env.reset(seed=5)
    seen, infos = {agent: [] for agent in env.agents}, {}
    policies = {agent: hashing_policy.make_policy() for agent in env.agents}
    for agent in env.agent_iter():
        observation, _, is_over, _, infos[agent] = env.last()
        if not is_over:
            seen[agent].append(hashing_policy.digest(observation))
        env.step(None if is_over else policies[agent](observation))

    shutil.copy(hashing_policy.__file__, tmp_path)
    for agent in seen:
        Path(f"{agent}.py").write_text(LOGGING_BOT.format(game=game, log=str(tmp_path / agent)))
    result = arena.run(game, [f"{agent}.py" for agent in seen], seed=5, timeout=60, **options)

    for agent, player in zip(seen, result.players, strict=True):
        assert not player.first_faults
        assert len(set(seen[agent])) > 12
        assert Path(agent).read_text().split() == seen[agent]
        assert infos[agent] == {"rank": player.rank, "score": player.score}


@pytest.mark.parametrize(
    ("game", "kind", "cause"),
    [("skyport", "invalid", "action 99 is masked"), ("roborally", "crash", "is for roborally")],
)
def test_a_bad_policy_is_a_fault_of_its_bot(game, kind, cause):
    bot = f"from arena import rl\nplayers = [rl.PolicyBot({game!r}, lambda _: 99, 'Ada')]"
    Path("bad.py").write_text(bot)
    (player,) = arena.run("skyport", ["bad.py"], rounds=1, map="duel", in_process=True).players
    assert player.name == "Ada"
    assert player.faults[kind]
    assert cause in player.first_faults[0].cause


def test_the_manuals_example_learns_to_beat_random():
    Path("learner.py").write_text(blocks("docs/rl.md", "python")[0])
    runpy.run_path("learner.py", run_name="__main__")
    options = {"rounds": 200, "seed": 1, "settings": {"density": 0.1}, "timeout": 60}
    result = arena.run("robotrace", ["learner.py", "random"], in_process=True, **options)
    learner, walker = result.players
    assert not learner.first_faults
    assert learner.score > walker.score + 300
