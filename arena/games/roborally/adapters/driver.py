"""Calls a Python bot, and turns what it returns into indices of the prompt's options."""

import functools
import reprlib
from itertools import islice
from typing import Any

from arena.core.errors import BotError
from arena.core.text import counted
from arena.games.roborally.bot import Bot, Situation
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.cards import CARDS, Card
from arena.games.roborally.model.messages import Briefing, Picks, Prompt, PromptKind
from arena.transports.python.driver import Driver, is_list


class RallyDriver(Driver):
    """A bad answer is an `invalid` fault, and the rules then choose at random."""

    request_type = Briefing | Prompt
    decisions = ("program", "power_down", "stay_down", "spawn_field", "spawn_direction")

    def __init__(self, bot: Any, module_name: str) -> None:
        super().__init__(bot, module_name)
        self.name = str(getattr(bot, "name", None) or "")

    def answer(self, request: Briefing | Prompt) -> Picks | None:
        if isinstance(request, Briefing):
            if not hasattr(self.bot, "program"):
                cause = f"{type(self.bot).__name__} has no method `program`. Is it a RoboRally bot?"
                raise BotError("crash", cause)
            self._briefing = request
            self._board = parse_scenario(request.scenario).board
            return None
        options: tuple[Any, ...] = request.options
        situation = Situation(
            board=self._board,
            robots=request.robots,
            seat=self._briefing.seat,
            turn=request.turn,
            hand=options if request.kind == "PROGRAMMING" else (),
            locked=request.locked,
            programs={seat: cards for seat, cards in enumerate(request.programs) if cards},
            pushing=self._briefing.pushing,
        )
        return self.decide(request.kind, situation, options)

    def decide(self, kind: PromptKind, situation: Situation, options: tuple[Any, ...]) -> Picks:
        match kind:
            case "PROGRAMMING":
                return _card_indices(self.bot.program(situation), options, situation.picks)
            case "ANNOUNCE_POWER_DOWN":
                return self._choose("power_down", options, situation)
            case "REMAIN_POWERED_DOWN":
                return self._choose("stay_down", options, situation)
            case "SPAWN_TILE":
                return self._choose("spawn_field", options, situation, options)
            case "SPAWN_DIRECTION":
                return self._choose("spawn_direction", options, situation, options)

    def _choose(self, name: str, options: tuple[Any, ...], *arguments: object) -> Picks:
        # A class that does not derive from Bot gets the defaults too.
        method = getattr(self.bot, name, None) or functools.partial(getattr(Bot, name), self.bot)
        given = method(*arguments)
        plain = given.tolist() if hasattr(given, "tolist") else given  # numpy's arrays and scalars
        if isinstance(plain, list):
            plain = tuple(plain)
        if plain not in options:
            allowed = ", ".join(map(repr, options))
            raise _invalid(name, f"{reprlib.repr(given)}, not one of {allowed}")
        return (options.index(plain),)


def _card_indices(given: object, hand: tuple[Card, ...], picks: int) -> Picks:
    if not is_list(given):
        raise _invalid("program", f"{reprlib.repr(given)}, not a list of cards")
    cards = list(islice(given, len(CARDS) + 1))
    for place, card in enumerate(cards):
        if not isinstance(card, Card):
            raise _invalid("program", f"{reprlib.repr(card)} in its list, not a card of the hand")
        if card not in hand:
            raise _invalid("program", f"the card {card}, which is not in the hand")
        if card in cards[:place]:
            raise _invalid("program", f"the card {card} twice")
    if len(cards) != picks:
        raise _invalid("program", f"{counted(len(cards), 'card')}, but situation.picks is {picks}")
    return tuple(map(hand.index, cards))


def _invalid(method: str, what: str) -> BotError:
    return BotError("invalid", f"{method} returned {what}")
