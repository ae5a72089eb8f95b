"""A policy whose choices depend on every bit that it has seen. It is a bot's helper, too."""

import hashlib

import numpy as np


def digest(observation):
    data = observation["observation"].tobytes() + observation["action_mask"].tobytes()
    return hashlib.sha256(data).hexdigest()


def make_policy():
    history = hashlib.sha256()

    def choose(observation):
        history.update(digest(observation).encode())
        first_byte, second_byte, *_ = history.digest()
        legal = np.flatnonzero(observation["action_mask"])
        if first_byte < 192:  # the many mines and shots would crowd out the moves
            legal = legal[:7]
        return legal[second_byte % len(legal)]

    return choose
