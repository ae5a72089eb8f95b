"""What a policy sees and may do. Training and matches share this code, so they agree."""

import functools
import math
import operator
import pkgutil
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.core.errors import InputError
from arena.core.registry import find_game
from arena.core.rl_encoding import Array, Encoding, Parts

Observation = dict[str, NDArray[Any]]


class IllegalActionError(ValueError):
    pass


class PolicySeat:
    def __init__(self, game: str) -> None:
        self._game = game
        self.encoding = find_encoding(game)()
        self._legal: Collection[int] = ()
        self._features = np.zeros(observation_size(type(self.encoding)), np.float32)

    @property
    def needs_action(self) -> bool:
        return bool(self._legal)

    def begin(self, request: Any) -> None:
        self.encoding.begin(request)
        self._update_observation()

    def take(self, action: Any) -> None:
        try:
            number = operator.index(action)
        except TypeError:
            problem = f"an action is a whole number, not {reprlib.repr(action)}"
            raise IllegalActionError(problem) from None
        if number not in self._legal:
            allowed = reprlib.repr(sorted(self._legal))
            raise IllegalActionError(f"action {number} is masked: action_mask allows {allowed}")
        self.encoding.take(number)
        self._update_observation()

    def observation(self) -> Observation:
        """If no action is needed now, this is the last observation with all actions masked."""
        mask = np.zeros(self.encoding.actions, np.int8)
        mask[list(self._legal)] = 1
        return {"observation": self._features.copy(), "action_mask": mask}

    def _update_observation(self) -> None:
        self._legal = self.encoding.legal()
        if self._legal:
            self._features.fill(0)
            self.encoding.observe(parts(self._game, self._features))
            self._features.clip(-1, 1, out=self._features)


@functools.cache
def find_encoding(game: str) -> type[Encoding]:
    if not (name := find_game(game).encoding):
        raise InputError(f"{game} cannot be learned: its GameBox names no `encoding`.")
    encoding: type[Encoding] = pkgutil.resolve_name(name)
    return encoding


def observation_size(encoding: type[Encoding]) -> int:
    return sum(map(math.prod, encoding.shapes.values()))


def parts(game: str, features: Array) -> Parts:
    """The named pieces of `observation["observation"]`, or of a batch of them, as views."""
    pieces, start = {}, 0
    for name, shape in find_encoding(game).shapes.items():
        end = start + math.prod(shape)
        pieces[name] = features[..., start:end].reshape(features.shape[:-1] + shape)
        start = end
    return pieces
