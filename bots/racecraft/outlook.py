"""Where to stand when the next pot appears.

A new pot takes the loneliest of several random fields. So a robot pushes pots away from itself,
and the best place leaves the lonely fields nearer to it than to its rivals.
"""

import random

import numpy as np

from racecraft.atlas import Atlas

_SITES = 48
_BANDS = 6
_DRAWS = 7  # the fields that the game chooses from; a bot is not told if a course changes it


class Outlook:
    """Keeps the distances from a spread of sites, which stand for all the places of a pot."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._sites = np.zeros(_SITES, int)
        self._distances = np.zeros((_SITES, atlas.size), np.uint8)
        self._surveyed = 0

    def survey(self) -> None:
        """Renew one site, from its own share of the map, so that no round pays for them all."""
        slot = self._surveyed * 19 % _SITES  # a stride that spreads the first few
        ground = np.flatnonzero(self._atlas.plausible)
        band = _part(ground, slot % _BANDS, _BANDS)
        band = band[np.argsort(self._atlas.x[band], kind="stable")]
        share = _part(band, slot // _BANDS, _SITES // _BANDS)
        site = int(random.choice(share if len(share) else ground))
        self._sites[self._surveyed % _SITES] = site
        self._distances[self._surveyed % _SITES] = self._atlas.distances([site])
        self._surveyed += 1

    def worth(self, fields: np.ndarray, rivals: list[int], races: np.ndarray) -> np.ndarray:
        """Of standing on each field, given the worth of a new race by the two distances."""
        count = min(self._surveyed, _SITES)
        sites, distances = self._sites[:count], self._distances[:count]
        loneliness = self._beelines(fields, sites)
        theirs = np.full(count, races.shape[1] - 1)
        if rivals:
            loneliness = np.minimum(loneliness, self._beelines(rivals, sites).min(0))
            theirs = np.clip(distances[:, rivals].min(1), 1, theirs)
        mine = np.clip(distances[:, fields].T, 1, len(races) - 1)
        by_loneliness = np.argsort(loneliness * np.int32(_SITES) + np.arange(count, dtype=np.int32))
        chances = np.diff(np.linspace(0, 1, count + 1) ** _DRAWS)
        worth = races.take(mine.astype(int) * races.shape[1] + theirs)
        return worth.take(by_loneliness + count * np.arange(len(fields))[:, None]) @ chances

    def _beelines(self, fields: np.ndarray | list[int], sites: np.ndarray) -> np.ndarray:
        x, y = self._atlas.x, self._atlas.y
        across, along = x[fields][:, None] - x[sites], y[fields][:, None] - y[sites]
        return np.maximum(abs(across), abs(along))


def _part(fields: np.ndarray, number: int, parts: int) -> np.ndarray:
    return fields[len(fields) * number // parts : len(fields) * (number + 1) // parts]
