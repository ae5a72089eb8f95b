"""Test a bot on a drawn situation, and search with the real rules.

See docs/robotrace/practice.md.
"""

import copy
import dataclasses
import sys
from collections.abc import Iterable, Mapping
from operator import attrgetter
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn, Self

from msgspec.structs import replace

from arena.core.dice import Dice
from arena.core.errors import BotError, Fault, InputError, did_you_mean
from arena.games.robotrace.adapters.driver import CourseDriver
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.course.game_utils import Direction, Map, Status, TileStatus
from arena.games.robotrace.formats.position_text import read_position
from arena.games.robotrace.model.events import Moved
from arena.games.robotrace.model.messages import Briefing, Observation, Orders
from arena.games.robotrace.model.settings import RaceSettings
from arena.games.robotrace.model.terrain import EMPTY, WALL, Field
from arena.games.robotrace.rules.game import Race
from arena.games.robotrace.rules.sight import SETTING_OF_PARAM, make_briefing, observe
from arena.games.robotrace.rules.world import Robot, World
from arena.transports.python.bot_importer import BotFinder, import_bot

__all__ = ["BotError", "Direction", "Model", "ask", "ask_mines", "load", "situation"]


def situation(
    drawing: str,
    *,
    you: str = "A",
    gold: int | None = None,
    health: int | None = None,
    pot: int | None = None,
    timer: int | None = None,
    **settings: Any,
) -> Status:
    """Return the status that robot `you` receives. Values that you omit are as in round 1."""
    rules = _make_settings(settings)
    drawn = read_position(drawing, you, rules.visibility)
    world = World(rules, drawn.rows, Dice(0))
    world.round = 1
    world.pot_timer = max(1, world.pot_timer - 1) if timer is None else timer
    world.pots = dict.fromkeys(drawn.pots, rules.initial_gold_pot_amount if pot is None else pot)
    world.mines = dict.fromkeys(drawn.mines, rules.mine_expiry_time)
    first_gold = rules.initial_gold_per_player + rules.gold_per_round
    for seat, field in drawn.robots.items():
        world.robots.append(Robot(seat, field, rules.max_health, first_gold))
    (robot,) = [robot for robot in world.robots if robot.id == drawn.own_seat]
    robot.gold = robot.gold if gold is None else gold
    robot.health = robot.health if health is None else health
    # A drawing may skip the letters of robots that are out of sight.
    briefing = replace(make_briefing(world, robot), robots=max(drawn.robots) + 1)
    return StatusKeeper(briefing).update(observe(world, [robot])[robot.id])


def load(file: str | PathLike[str]) -> Any:
    """Import a bot file again, as a match would, and return the first of its `players`."""
    path = Path(file).resolve()
    if not path.is_file():
        raise InputError("there is no such file. Give the path of a bot's Python file.", file)
    finder = BotFinder(path.parent, CourseDriver.modules, CourseDriver.package, seed=0)
    before = set(sys.modules)
    sys.meta_path.insert(0, finder)
    sys.path.insert(0, str(path.parent))
    try:
        players = getattr(import_bot(path), "players", None)
    finally:
        sys.meta_path.remove(finder)
        sys.path.remove(str(path.parent))
        # The next bot may have other modules under the same names.
        for name in sys.modules.keys() - before:
            top = path.parent / name.partition(".")[0]
            beside = top.is_dir() or top.with_suffix(".py").is_file()
            if finder.provides(name) or (beside and top.name != "arena"):
                del sys.modules[name]
    if not players or not isinstance(players, list | tuple):
        raise InputError("the file has no list of players. End it with: players = [MyBot()]", file)
    return players[0]


def ask(bot: Any, situation: Status) -> list[Direction]:
    """Reset the bot and return its moves for one round. The bot's exceptions are not caught."""
    return [Direction[move] for move in _ask_for_orders(bot, situation).moves if move]


def ask_mines(bot: Any, situation: Status) -> list[Field]:
    """Like `ask`, but return the result of `set_mines`."""
    return [field for field in _ask_for_orders(bot, situation).mines if field]


class Model:
    """Simulates rounds from what one robot knows. Robots that it cannot see are left out."""

    def __init__(
        self,
        status: Status,
        remembered: Map | None = None,
        *,
        unknown_is_wall: bool = False,
        seed: int = 0,
        **settings: Any,
    ) -> None:
        """`remembered` fills in what is out of sight. `seed` decides new pots and crash damage."""
        self._briefing, seen = _requests_from(status)
        known_settings = {
            SETTING_OF_PARAM[name]: self._briefing.params[name] for name in SETTING_OF_PARAM
        }
        known_settings["gold_decrease_time"] = known_settings.pop("shrink_time")
        # A status does not say which round it is, so the model has no last round.
        rules = _make_settings({**known_settings, **settings, "rounds": sys.maxsize})
        assert status.map
        world = World(rules, _known_rows(status.map, remembered, unknown_is_wall), Dice(seed))
        world.round, world.pot_timer = 1, seen.pot_timer
        world.pots = {(x, y): amount for x, y, amount in seen.pots}
        # A bot cannot see a mine's age. Assume that each mine was laid in the previous round.
        world.mines = dict.fromkeys(seen.mines, rules.mine_expiry_time)
        views = sorted([seen.me, *seen.others])
        world.robots = [
            Robot(n, (x, y), health, gold) for n, (_, x, y, health, gold) in enumerate(views)
        ]
        self._players = [view[0] for view in views]
        self._me = self._players.index(status.player)
        self._rivals = {player: n for n, player in enumerate(self._players) if n != self._me}
        self._race = Race(world)

    @property
    def position(self) -> Field:
        return self._robot.field

    @property
    def gold(self) -> int:
        return self._robot.gold

    @property
    def health(self) -> int:
        return self._robot.health

    @property
    def pots(self) -> dict[Field, int]:
        return dict(self._race.world.pots)

    def clone(self) -> Self:
        duplicate = copy.copy(self)
        duplicate._race = self._race.clone()
        return duplicate

    def step(
        self,
        moves: Iterable[Direction] = (),
        mines: Iterable[Field] = (),
        others: Mapping[int, Iterable[Direction]] | None = None,
    ) -> list[str]:
        """Play one round. `others` has the rivals' moves by player id; other rivals stand still.

        Returns the result of each of your moves, such as "Done" or "CrashWall".
        """
        me = self._me
        orders = {me: Orders(_move_names(moves), tuple([(x, y) for x, y in mines]))}
        for player, rival_moves in (others or {}).items():
            if (rival := self._rivals.get(player)) is None:
                raise InputError(f"player {player!r} is no rival in sight. See `status.others`.")
            orders[rival] = Orders(_move_names(rival_moves))
        for event in self._race.play(orders):
            if type(event) is Moved and event.robot == me:
                return [step[0] for step in event.steps]
        return []

    def status(self) -> Status:
        """Return the status that your bot would receive now."""
        seen = observe(self._race.world, [self._robot])[self._robot.id]
        me, *others = [(self._players[view[0]], *view[1:]) for view in (seen.me, *seen.others)]
        return StatusKeeper(self._briefing).update(replace(seen, me=me, others=others))

    @property
    def _robot(self) -> Robot:
        return self._race.world.robots[self._me]


_get_name = attrgetter("_name_")


def _move_names(moves: Iterable[Direction]) -> tuple[Any, ...]:
    try:
        return tuple(map(_get_name, moves))
    except (AttributeError, TypeError):
        raise InputError(f"moves must be a list of Directions, not {moves!r}.") from None


def _make_settings(given: Mapping[str, Any]) -> RaceSettings:
    names = [field.name for field in dataclasses.fields(RaceSettings)]
    for name in given:
        if name not in names:
            raise InputError(f"there is no setting '{name}'.{did_you_mean(name, names)}")
    return RaceSettings(**given)


def _known_rows(now: Map, remembered: Map | None, unknown_is_wall: bool) -> list[str]:
    def symbol(field: Field) -> str:
        ground = now[field].status
        if ground is TileStatus.Unknown and remembered:
            ground = remembered[field].status
        assume_wall = ground is TileStatus.Unknown and unknown_is_wall
        return WALL if assume_wall or ground is TileStatus.Wall else EMPTY

    return ["".join(symbol((x, y)) for x in range(now.width)) for y in range(now.height)]


def _requests_from(status: Status) -> tuple[Briefing, Observation]:
    """Rebuild the requests that a status came from, including later changes to its numbers."""
    board = getattr(status, "map", None)
    if not (board and board._observation and status.others and status.goldPots is not None):
        raise InputError("this is not the status of a round. Use that of `move` or `situation`.")
    robots = [status, *filter(None, status.others)]
    me, *others = [(r.player, r.x, r.y, r.health, r.gold) for r in robots]
    pots = [(x, y, amount) for (x, y), amount in status.goldPots.items()]
    timer = status.goldPotRemainingRounds
    briefing = Briefing(me, len(status.others), board.width, board.height, vars(status.params))
    return briefing, replace(board._observation, me=me, others=others, pots=pots, pot_timer=timer)


class _StrictDriver(CourseDriver):
    """Raises the bot's faults and exceptions, so that a test shows them."""

    def _add_fault(self, fault: Fault) -> NoReturn:
        raise BotError(fault.kind, fault.cause)

    def _handle_error(self, error: Exception) -> NoReturn:
        raise error


def _ask_for_orders(bot: Any, status: Status) -> Orders:
    if isinstance(bot, type) or not hasattr(bot, "move"):
        raise InputError(f"{bot!r} is not a bot. Give an object with `move`, as in MyBot().")
    briefing, seen = _requests_from(status)
    driver = _StrictDriver(bot, type(bot).__module__)
    driver.answer(briefing)
    orders = driver.answer(seen)
    assert orders is not None
    return orders
