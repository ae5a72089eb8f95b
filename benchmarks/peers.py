"""Prints a peer's seconds per decision with four trivial bots: `python peers.py MODULE ROUNDS`.

It imports nothing of ours, so that the peers can have an environment of their own.
"""

import random
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import Any

_GEESE = 4
_EPISODE = 200  # the game's own length


def hungry_geese(rounds: int) -> float:
    """In-process. The geese all fly north and never starve, so few are lost."""
    from kaggle_environments import make

    seconds, decisions = 0.0, 0

    def goose(observation: Any, configuration: Any) -> str:
        nonlocal decisions
        decisions += 1
        return "NORTH"

    random.seed(1)
    steps = min(_EPISODE, rounds + 1)
    while decisions < rounds * _GEESE:
        game = make("hungry_geese", {"episodeSteps": steps, "hunger_rate": steps + 1})
        game.reset(_GEESE)
        started = perf_counter()
        game.run(_GEESE * [goose])
        seconds += perf_counter() - started
        assert all(agent.status == "DONE" for agent in game.state)
    return seconds / decisions


def pelita(rounds: int) -> float:
    """Two teams of two bots that stand still, each team in a subprocess."""
    from pelita.game import play_turn, setup_game
    from pelita.maze_generator import generate_maze

    with tempfile.TemporaryDirectory() as folder:
        team = Path(folder) / "still.py"
        team.write_text("TEAM_NAME = 'Still'\ndef move(bot, state): return bot.position\n", "utf-8")
        maze = generate_maze(rng=1)
        state = setup_game(2 * [str(team)], layout_dict=maze, max_rounds=rounds, print_result=False)
        stamps = [perf_counter()]
        while state["game_phase"] == "RUNNING":
            state = play_turn(state)
            stamps.append(perf_counter())
    assert len(stamps) > 4 * rounds and not any(state["fatal_errors"])
    return (stamps[-2] - stamps[0]) / (len(stamps) - 2)  # the last turn also ends the teams


if __name__ == "__main__":
    peer = {"kaggle_environments": hungry_geese, "pelita": pelita}[sys.argv[1]]
    print(peer(int(sys.argv[2])))
