"""Encodes Skyport for a policy, which chooses a loadout and then one action for each slot."""

from collections.abc import Mapping
from itertools import combinations
from typing import ClassVar

from arena.core.rl_encoding import Encoding, Parts, letter_planes, mark, paste
from arena.games.skyport.bot import Situation, situation_of
from arena.games.skyport.model.hexes import DIRECTIONS, ENTERABLE, RESOURCES, ROCK, SPAWN, distance
from arena.games.skyport.model.messages import (
    SLOTS,
    Action,
    Actions,
    Briefing,
    Hex,
    Laser,
    Loadout,
    Mine,
    Move,
    Turn,
    Upgrade,
    WeaponName,
)
from arena.games.skyport.model.weapons import MAX_LEVEL, PRICE, RANGE
from arena.games.skyport.rules.map_generator import MAX_PLAYERS
from arena.games.skyport.rules.world import MAX_HEALTH
from arena.games.skyport.search.routes import reach

_WINDOW_SIZE = 2 * RANGE["laser"][MAX_LEVEL] + 1
_OFFSET_SCALE = 32
_SCORE_SCALE = 2000
_TILES = ENTERABLE + SPAWN + ROCK  # void and hexes off the board are in no plane
_OPPONENT_PLANE = len(_TILES)


def _targets(weapon: WeaponName, first: int) -> dict[Hex, int]:
    """Give an action number to each offset that the weapon can reach at its highest level."""
    max_range = RANGE[weapon][MAX_LEVEL]
    span = range(-max_range, max_range + 1)
    offsets = [(dj, dk) for dj in span for dk in span if distance((0, 0), (dj, dk)) <= max_range]
    return {offset: action for action, offset in enumerate(offsets, first)}


_NON_ATTACKS: list[Action] = [*map(Move, DIRECTIONS), Mine(), *map(Upgrade, RANGE)]
END = len(_NON_ATTACKS)
_LOADOUTS = {n: Loadout(*pair) for n, pair in enumerate(combinations(RANGE, 2), END + 1)}
_LASERS = {direction: action for action, direction in enumerate(DIRECTIONS, max(_LOADOUTS) + 1)}
_MORTARS = _targets("mortar", max(_LASERS.values()) + 1)
_DROIDS = _targets("droid", max(_MORTARS.values()) + 1)


class SkyportEncoding(Encoding):
    """An observation shows the state after the actions that were chosen so far in this turn."""

    request_type = Briefing | Turn
    shapes: ClassVar[Mapping[str, tuple[int, ...]]] = {
        "window": (_OPPONENT_PLANE + 1, _WINDOW_SIZE, _WINDOW_SIZE),
        "tiles": (len(_TILES),),
        "slot": (SLOTS,),
        "resources": (len(RESOURCES),),
        "players": (MAX_PLAYERS, 5 + len(RANGE)),
    }
    actions = max(_DROIDS.values()) + 1

    def begin(self, request: Briefing | Turn) -> None:
        self._briefing = request if isinstance(request, Briefing) else None
        self._loadout: Loadout | None = None
        self._options: dict[int, Action | None] = {}
        if isinstance(request, Turn):
            self._set_situation(situation_of(request))

    def legal(self) -> list[int]:
        if self._briefing:
            return [] if self._loadout else list(_LOADOUTS)
        return list(self._options)

    def observe(self, parts: Parts) -> None:
        planes = letter_planes((self._briefing or self._situation).tiles, _TILES)
        parts["tiles"][:] = planes.mean(axis=(1, 2))
        if self._briefing:
            return
        situation = self._situation
        j, k = situation.me.position
        paste(parts["window"], planes, j, k)
        parts["slot"][len(situation.actions)] = 1
        total_price = sum(PRICE.values())
        parts["resources"][:] = [situation.resources[kind] / total_price for kind in RESOURCES]
        # A forecast charges for ending the turn here, which the policy has not chosen yet.
        scores = [player.score for player in self._start.players]
        for row, player, score in zip(parts["players"], situation.players, scores, strict=False):
            dj, dk = player.position[0] - j, player.position[1] - k
            levels = [player.weapons.get(weapon, 0) / MAX_LEVEL for weapon in RANGE]
            offset = dj / _OFFSET_SCALE, dk / _OFFSET_SCALE
            row[:] = (1, *offset, player.health / MAX_HEALTH, score / _SCORE_SCALE, *levels)
            if dj or dk:
                mark(parts["window"][_OPPONENT_PLANE], dj, dk)

    def take(self, action: int) -> None:
        if self._briefing:
            self._loadout = _LOADOUTS[action]
        elif chosen := self._options[action]:
            self._set_situation(self._situation.after([chosen]))
        else:
            self._options = {}

    def answer(self) -> Loadout | Actions:
        return self._loadout or self._situation.actions

    def _set_situation(self, situation: Situation) -> None:
        self._situation = situation
        if not situation.actions:
            self._start = situation
        self._options = _options(situation) if situation.slots else {}


def _options(situation: Situation) -> dict[int, Action | None]:
    """Return the actions that the rules would accept in the next slot, by action number."""
    options: dict[int, Action | None] = {END: None}
    for number, action in enumerate(_NON_ATTACKS):
        if not situation.after([action]).errors:
            options[number] = action
    j, k = here = situation.me.position
    for weapon, level in situation.me.weapons.items():
        for (to_j, to_k), attack in reach(situation.tiles, here, weapon, level).items():
            if isinstance(attack, Laser):
                options[_LASERS[attack.direction]] = attack
            else:
                targets = _MORTARS if weapon == "mortar" else _DROIDS
                options[targets[to_j - j, to_k - k]] = attack
    return options
