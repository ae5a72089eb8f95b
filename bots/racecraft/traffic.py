"""The fields that a rival may cross in this round, and the routes that keep clear of them."""

import numpy as np

from racecraft.atlas import FAR, Atlas


class Course:
    """A rival's shortest ways to the pot, all taken to be equally likely at each fork."""

    def __init__(self, atlas: Atlas, start: int, to_pot: np.ndarray, habit: np.ndarray) -> None:
        """`habit` holds its chance of ending the round at each distance from the pot."""
        left = to_pot.tolist()
        self.length = left[start]
        self.fields: list[dict[int, float]] = [{start: 1.0}]  # by step, each with its chance
        self.stops = habit[: self.length + 1][::-1].tolist() if self.length < len(habit) else [1.0]
        while sum(self.stops[len(self.fields) :]) > 0.02:
            front: dict[int, float] = {}
            for field, chance in self.fields[-1].items():
                ways = [field + way for way in atlas.directions if left[field + way] < left[field]]
                for way in ways:
                    front[way] = front.get(way, 0) + chance / len(ways)
            self.fields.append(front)

    def add_danger(self, danger: dict[int, float], from_me: np.ndarray) -> None:
        """The chance of meeting the rival on each field, for a robot that goes straight there."""
        for step, front in enumerate(self.fields):
            passing = sum(self.stops[step:])
            for field, chance in front.items():
                if step <= (arrival := from_me[field]) < FAR:
                    there = passing if arrival == step else self.stops[step]
                    danger[field] = danger.get(field, 0) + chance * there


class Routes:
    """Of the shortest routes to a field, the one least likely to end in a crash."""

    def __init__(self, atlas: Atlas, from_me: np.ndarray, danger: dict[int, float]) -> None:
        self._ways, self._danger = list(atlas.directions), danger
        self._steps = from_me.tolist()
        self._best: dict[int, tuple[float, tuple[int, ...]]] = {}

    def to(self, field: int) -> tuple[float, tuple[int, ...]]:
        """The risk, and the fields from the start to `field`."""
        if not (steps := self._steps[field]):
            return 0, (field,)
        if field not in self._best:
            before = (field + way for way in self._ways if self._steps[field + way] == steps - 1)
            risk, route = min(map(self.to, before))
            self._best[field] = risk + self._danger.get(field, 0), (*route, field)
        return self._best[field]
