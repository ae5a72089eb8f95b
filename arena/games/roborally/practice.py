"""Tools for testing a bot and for searching ahead. docs/roborally/practice.md explains them."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, Self, get_args

import msgspec

from arena.core.dice import Dice
from arena.core.errors import BotError, InputError, did_you_mean
from arena.core.text import counted
from arena.games.roborally.adapters.driver import RallyDriver
from arena.games.roborally.bot import Situation
from arena.games.roborally.formats.position_text import read_position
from arena.games.roborally.model.cards import CARDS, Action, Card
from arena.games.roborally.model.messages import PromptKind, Pushing
from arena.games.roborally.model.robot import LIVES, MAX_HEALTH, REGISTERS
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules import turn as turn_steps
from arena.games.roborally.rules.deck import Deck
from arena.games.roborally.rules.forecast import from_view
from arena.games.roborally.rules.spawn import spawn_directions, spawn_tiles
from arena.games.roborally.rules.world import World

__all__ = ["BotError", "Model", "ask", "situation"]

Cards = str | Sequence[str | Card]  # a word stands for any card with that action

_KINDS: dict[str, PromptKind] = {
    "program": "PROGRAMMING",
    "power_down": "ANNOUNCE_POWER_DOWN",
    "stay_down": "REMAIN_POWERED_DOWN",
    "spawn_field": "SPAWN_TILE",
    "spawn_direction": "SPAWN_DIRECTION",
}


def situation(
    drawing: str,
    *,
    hand: Cards | None = None,
    locked: Cards | None = None,
    programs: Mapping[int, Cards] | None = None,
    health: int = MAX_HEALTH,
    lives: int = LIVES,
    progress: int = 0,
    turn: int = 1,
    pushing: Pushing = "board-game",
    seed: int = 0,
) -> Situation:
    """Build what robot 1 receives from a drawn course, with `1>` or `2^` before a robot's field.

    Cards that are not given are dealt by `seed`. With `programs`, they have been revealed.
    """
    board, robots = read_position(drawing)
    _check_range("health", health, 1, MAX_HEALTH)
    _check_range("lives", lives, 0, LIVES)
    _check_range("progress", progress, 0, len(board.checkpoints) - 1)
    if pushing not in get_args(Pushing):
        raise InputError(f"pushing is {pushing!r}. Use {' or '.join(get_args(Pushing))}.")
    robots[0] = msgspec.structs.replace(robots[0], health=health, lives=lives, progress=progress)
    start = Situation(board=board, robots=tuple(robots), seat=0, turn=turn, pushing=pushing)

    pile = list(Deck(Dice(seed)).draw(len(CARDS)))
    if programs is not None:
        if hand or locked:
            raise InputError("once programs are revealed there is no hand. Give one or the other.")
        revealed = {}
        for seat, cards in programs.items():
            _check_range("a seat in programs", seat, 0, len(robots) - 1)
            revealed[seat] = _take(pile, cards, f"programs[{seat}]", REGISTERS, REGISTERS)
        return msgspec.structs.replace(start, programs=revealed)
    picks = min(REGISTERS, health - 1)
    locked_count = REGISTERS - picks
    given = None if locked is None else _take(pile, locked, "locked", locked_count, locked_count)
    dealt = _take(pile, pile[: health - 1] if hand is None else hand, "hand", picks, health - 1)
    return msgspec.structs.replace(start, hand=dealt, locked=given or tuple(pile[:locked_count]))


def ask(bot: object, situation: Situation, decision: str = "program") -> Any:
    """Call the bot's method of that name. An answer that a match would refuse raises an error."""
    if decision not in _KINDS:
        raise InputError(f"{decision!r} is not a decision. Use one of {', '.join(_KINDS)}.")
    board, me = situation.board, situation.me
    others = {board[r.position] for r in situation.robots if r.position and r is not me}
    options: tuple[Any, ...] = (True, False)
    if decision == "program":
        options = situation.hand
    elif decision == "power_down" and situation.seat not in situation.programs:
        raise InputError("power_down follows the programs. Give programs={0: ...} to situation().")
    elif decision == "spawn_field":
        options = spawn_tiles(board[me.archive], others | {board[me.archive]})
    elif decision == "spawn_direction":
        options = spawn_directions(board[me.position or me.archive], others)
    picks = RallyDriver(bot, type(bot).__module__).decide(_KINDS[decision], situation, options)
    return [options[pick] for pick in picks] if decision == "program" else options[picks[0]]


class Model:
    """Simulates the real rules on what one robot knows, like `Situation.after` over many turns."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self._registers: tuple[Card, ...] = ()  # the cards played last, which damage locks

    def clone(self) -> Self:
        return copy.copy(self)

    def step(
        self, cards: Sequence[Card], others: Mapping[int, Sequence[Card]] | None = None
    ) -> Situation:
        """Play `cards` in the next registers. `others` has the cards of other seats, if any."""
        before = self.situation
        self.situation = before.after(cards, others)
        if not before.me.powered_down:
            played = (*cards, *before.locked)[: self.situation.phase - before.phase]
            self._registers = (*self._registers, *played)[-REGISTERS:]
        return self.situation

    def next_turn(self, hand: Sequence[Card] = (), *, power_down: bool = False) -> Situation:
        """Respawn, power down and lock registers. The robot gets as much of `hand` as it may hold.

        Robots respawn with the first choice on offer, and none stays powered down.
        """
        before = self.situation
        if before.phase <= REGISTERS:
            raise ValueError(f"the turn is not over: phase {before.phase} is still to be played")
        world = World(RallySettings(pushing=before.pushing), before.board, 0, Dice(0))
        world.robots = [from_view(before.board, view) for view in before.robots]
        world.occupants = {robot.field: robot for robot in world.robots if robot.field}
        world.next_steps = [turn_steps.respawn_robots, turn_steps.power_down]
        me = world.robots[before.seat]
        me.announced |= power_down
        while world.next_steps:
            world.next_steps.pop(0)(world)
            if world.pending:
                world.decide(dict.fromkeys(world.pending.by_seat, (0,)))
        locked_count = REGISTERS - me.unlocked if me.is_awake else 0
        self.situation = msgspec.structs.replace(
            before,
            robots=tuple(robot.view() for robot in world.robots),
            turn=before.turn + 1,
            phase=1,
            hand=tuple(hand[: me.health - 1]) if me.is_awake else (),
            locked=self._registers[-locked_count:] if locked_count else (),
            programs={},
        )
        return self.situation


def _check_range(name: str, value: int, least: int, most: int) -> None:
    if value not in range(least, most + 1):
        raise InputError(f"{name} is {value!r}. Use a number from {least} to {most}.")


def _take(pile: list[Card], cards: Cards, name: str, least: int, most: int) -> tuple[Card, ...]:
    """Take cards out of the pile, so that no card is in play twice."""
    taken = []
    for wanted in cards.replace(",", " ").split() if isinstance(cards, str) else cards:
        if isinstance(wanted, str) and wanted not in (actions := get_args(Action)):
            hint = did_you_mean(wanted.upper(), actions) or f" Use {', '.join(actions)}."
            raise InputError(f"{name}: '{wanted}' is no card.{hint}")
        if not (card := next((card for card in pile if wanted in (card, card.action)), None)):
            raise InputError(f"{name}: the deck has no further {wanted}. Use another card.")
        pile.remove(card)
        taken.append(card)
    if not least <= len(taken) <= most:
        allowed = least if least == most else f"{least} to {most}"
        raise InputError(f"{name} has {counted(len(taken), 'card')}. Here it takes {allowed}.")
    return tuple(taken)
