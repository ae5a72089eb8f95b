"""PettingZoo's turn-by-turn interface over a game's `State`."""

import operator
from typing import Any

import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv

from arena.api.match import MatchPlan
from arena.core.dice import Dice
from arena.core.errors import InputError
from arena.core.match import draw_seed
from arena.rl.policy_seat import Observation, PolicySeat, find_encoding, observation_size


class Environment(AECEnv):  # type: ignore[misc]  # PettingZoo ships no types
    """Seats that decide at the same time act in seat order, and do not see each other's choice."""

    render_mode = None

    def __init__(self, plan: MatchPlan, players: int, reward: str) -> None:
        super().__init__()
        plan.box.check_seats(players)
        if reward not in ("score", "rank"):
            raise InputError(f"reward is 'score' or 'rank', not {reward!r}.")
        if plan.settings.time_limit:
            raise InputError("an environment has no clock. Give its length in rounds.")
        self._plan = plan
        self._game = plan.box.game.name
        self._reward = reward
        self._seeds = Dice(draw_seed())
        self.metadata = {"name": self._game, "render_modes": [], "is_parallelizable": False}
        self.possible_agents = [f"player_{seat}" for seat in range(players)]
        encoding = find_encoding(self._game)
        # Each agent has spaces of its own, since a space holds a random generator.
        self.action_spaces = {
            agent: spaces.Discrete(encoding.actions) for agent in self.possible_agents
        }
        self.observation_spaces = {
            agent: spaces.Dict(
                observation=spaces.Box(-1, 1, (observation_size(encoding),), np.float32),
                action_mask=spaces.Box(0, 1, (encoding.actions,), np.int8),
            )
            for agent in self.possible_agents
        }

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: object = None) -> None:
        """A seed gives the match of `arena run --seed`, and fixes the episodes that follow."""
        if seed is None:
            seed = self._seeds.below(2**31)
        else:
            seed = operator.index(seed)
            self._seeds = Dice(seed, "episodes")
        box, settings, players = self._plan.box, self._plan.settings, len(self.possible_agents)
        map_text = self._plan.map_text or box.make_map(settings, players, seed)
        self._state = box.start(settings, map_text, players, seed)
        self.agents = self.possible_agents.copy()
        self._seats = {agent: PolicySeat(self._game) for agent in self.agents}
        self._scores = [standing.score for standing in self._state.standings()]
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, int]] = {agent: {} for agent in self.agents}
        self._begin_requests()
        self._advance()

    def observe(self, agent: str) -> Observation:
        return self._seats[agent].observation()

    def step(self, action: Any) -> None:
        """A masked action raises `ValueError` and changes nothing."""
        agent = self.agent_selection
        if self.terminations[agent]:
            self._was_dead_step(action)
            return
        self._seats[agent].take(action)
        self._cumulative_rewards[agent] = 0.0
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._advance()
        if self._reward == "score":
            self._reward_scores()
        self._accumulate_rewards()

    def _begin_requests(self) -> None:
        self._deciding = {}
        for number, request in self._state.requests().items():
            self._deciding[number] = seat = self._seats[self.possible_agents[number]]
            seat.begin(request)

    def _advance(self) -> None:
        """Plays until a seat needs an action or the match ends."""
        while self._deciding:
            if waiting := [number for number, seat in self._deciding.items() if seat.needs_action]:
                self.agent_selection: str = self.possible_agents[min(waiting)]
                return
            self._state.play({n: seat.encoding.answer() for n, seat in self._deciding.items()})
            self._begin_requests()
        self._finish()

    def _reward_scores(self) -> None:
        scores = [standing.score for standing in self._state.standings()]
        for agent, before, now in zip(self.agents, self._scores, scores, strict=True):
            self.rewards[agent] = float(now - before)
        self._scores = scores

    def _finish(self) -> None:
        standings = self._state.standings()
        for agent, own in zip(self.agents, standings, strict=True):
            self.terminations[agent] = True
            self.infos[agent] = {"rank": own.rank, "score": own.score}
            if self._reward == "rank":
                lead = sum((own.rank < other.rank) - (own.rank > other.rank) for other in standings)
                self.rewards[agent] = lead / max(len(standings) - 1, 1)
        self.agent_selection = self.agents[0]
