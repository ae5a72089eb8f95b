"""Tools for testing a bot and for searching. docs/skyport/practice.md explains them."""

from collections.abc import Mapping, Sequence
from typing import Self, TypeVar

from arena.core.errors import BotError, InputError
from arena.core.text import counted
from arena.games.skyport.adapters.driver import SkyportDriver
from arena.games.skyport.bot import Bot, Situation
from arena.games.skyport.formats.position_text import read_position
from arena.games.skyport.model.events import Event
from arena.games.skyport.model.hexes import RESOURCES, SPAWN, distance, find
from arena.games.skyport.model.messages import Action, Briefing, Hex, PlayerView, Turn, WeaponName
from arena.games.skyport.model.weapons import RANGE
from arena.games.skyport.rules.forecast import known_world
from arena.games.skyport.rules.game import DEFAULT_LOADOUT
from arena.games.skyport.rules.turn import TURN, rotate
from arena.games.skyport.rules.world import MAX_HEALTH, Fighter

__all__ = ["BotError", "Model", "ask", "situation"]

_T = TypeVar("_T")


def situation(
    drawing: str,
    *,
    weapons: Sequence[Mapping[WeaponName, int]] = (),
    health: Sequence[int] = (),
    scores: Sequence[int] = (),
    resources: Mapping[str, int] | None = None,
    turn: int = 1,
) -> Situation:
    """Return what player 1 of the drawing receives. The lists are by player, and may be short."""
    tiles, positions = read_position(drawing)
    count = len(positions)
    default_weapons: Mapping[WeaponName, int] = {
        DEFAULT_LOADOUT.primary: 1,
        DEFAULT_LOADOUT.secondary: 1,
    }
    loadouts = _per_player("weapons", weapons, count, default_weapons)
    healths, points = (
        _per_player("health", health, count, MAX_HEALTH),
        _per_player("scores", scores, count, 0),
    )
    for loadout in loadouts:
        levels = loadout.items() if isinstance(loadout, Mapping) else ()
        if len(levels) != 2 or any(level not in RANGE.get(name, ()) for name, level in levels):
            remedy = "Give two weapons with levels from 1 to 3, as in {'laser': 1, 'droid': 2}."
            raise InputError(f"weapons has {loadout!r}. {remedy}")
    if not healths[0] or any(value not in range(MAX_HEALTH + 1) for value in healths):
        raise InputError(f"health is {healths}. Give 0 to {MAX_HEALTH}, and above 0 for player 1.")
    held = {**dict.fromkeys(RESOURCES, 0), **(resources or {})}
    if len(held) > len(RESOURCES) or min(held.values()) < 0:
        raise InputError(f"resources is {resources}. Give counts under 'R', 'E' and 'C'.")
    players = tuple(
        PlayerView(seat, positions[seat], healths[seat], points[seat], dict(loadouts[seat]))
        for seat in range(count)
    )
    return Situation(tiles=tiles, players=players, resources=held, turn=turn)


def ask(bot: Bot, situation: Situation) -> list[Action]:
    """Call `loadout` and `act` as a match would. A fault is raised as an exception."""
    driver = SkyportDriver(bot, type(bot).__module__)
    seats = tuple(player.seat for player in situation.players)
    driver.answer(Briefing(situation.me.seat, situation.tiles, seats))
    actions = driver.answer(_request(situation))
    if driver.faults:
        raise BotError(driver.faults[0].kind, driver.faults[0].cause)
    assert isinstance(actions, tuple)
    return list(actions)


class Model:
    """Plays turn after turn by the real rules, starting from what the mover knows."""

    def __init__(
        self,
        situation: Situation,
        *,
        spawns: Mapping[int, Hex] | None = None,
        mined: Mapping[Hex, int] | None = None,
    ) -> None:
        """A bot may pass what it remembers: spawns by seat, and the units left on tiles."""
        self._world = known_world(_request(situation), dict(mined or {}))
        self._turn = situation.turn
        for fighter in self._world.fighters:
            fighter.spawn = fighter.spawn or (spawns or {}).get(fighter.seat)

    @property
    def situation(self) -> Situation:
        """What the player who is to move would receive."""
        world = self._world
        held = world.fighters[0].resources.copy()
        return Situation(tiles=world.tiles, players=world.views(), resources=held, turn=self._turn)

    def clone(self) -> Self:
        copy = object.__new__(type(self))
        copy._world, copy._turn = self._world.clone(), self._turn
        return copy

    def step(self, actions: Sequence[Action]) -> list[Event]:
        """Play the mover's whole turn, and go on to the next player who may move."""
        world = self._world
        world.events = []
        for stage in TURN:
            stage(world, actions)
        self._turn += 1
        while not self._rotate():
            pass
        return world.events

    def _rotate(self) -> bool:
        fighters = self._world.fighters
        following = fighters[1 % len(fighters)]
        if not (following.health or following.must_skip or following.spawn):
            following.spawn = self._nearest_free_spawn(following)
            if not following.spawn:  # with no spawn in the drawing, it respawns where it died
                following.health = MAX_HEALTH
        return rotate(self._world)

    def _nearest_free_spawn(self, fighter: Fighter) -> Hex | None:
        taken = {other.spawn for other in self._world.fighters}
        free = [place for place in find(self._world.tiles, SPAWN) if place not in taken]
        return min(free, key=lambda place: distance(place, fighter.position), default=None)


def _request(situation: Situation) -> Turn:
    if situation.actions:
        raise ValueError("this situation comes from `after`. Give the one that began the turn.")
    return Turn(situation.turn, situation.tiles, situation.players, situation.resources)


def _per_player(name: str, given: Sequence[_T], count: int, default: _T) -> list[_T]:
    if not isinstance(given, Sequence) or len(given) > count:
        players = counted(count, "player")
        raise InputError(f"{name} is {given!r}. Give a list, in turn order, for up to {players}.")
    return [*given, *[default] * (count - len(given))]
