"""Calls a Python bot, and checks that what it returns can be sent."""

import reprlib
from itertools import islice
from typing import Any

import msgspec

from arena.core.errors import BotError, Fault
from arena.games.skyport.bot import Bot, situation_of
from arena.games.skyport.model.messages import (
    MAX_DROID_STEPS,
    SLOTS,
    Action,
    Actions,
    Briefing,
    Loadout,
    MalformedAction,
    Turn,
)
from arena.games.skyport.model.weapons import RANGE
from arena.transports.python.driver import Driver, from_numpy, is_list

_ACTION_HINTS = {
    "Move": "a direction is one of DIRECTIONS",
    "Laser": "a direction is one of DIRECTIONS",
    "Upgrade": "a weapon is 'laser', 'mortar' or 'droid'",
    "Mortar": "an offset is two whole numbers",
    "Droid": f"a sequence is a list of up to {MAX_DROID_STEPS} of DIRECTIONS",
}
_SHORT_REPR = reprlib.Repr()
_SHORT_REPR.maxother = 80
_encode = msgspec.json.Encoder(enc_hook=from_numpy).encode
_decode = msgspec.json.Decoder(Action).decode


class SkyportDriver(Driver):
    """A value that is not an action is an `invalid` fault and uses its slot, as over TCP."""

    request_type = Briefing | Turn
    decisions = ("loadout", "act")

    def __init__(self, bot: Any, module_name: str) -> None:
        super().__init__(bot, module_name)
        self.name = str(getattr(bot, "name", None) or "")

    def answer(self, request: Briefing | Turn) -> Loadout | Actions:
        if isinstance(request, Briefing):
            return self._loadout(request.tiles)
        given = self.bot.act(situation_of(request))
        if not is_list(given):
            raise BotError("invalid", f"act returned {reprlib.repr(given)}, not a list of actions")
        actions = list(islice(given, SLOTS + 1))
        if len(actions) > SLOTS:
            cause = f"act returned more than {SLOTS} actions, and the rest were dropped"
            self.faults.append(Fault("invalid", cause))
        return tuple(map(self._checked, actions[:SLOTS]))

    def _loadout(self, tiles: tuple[str, ...]) -> Loadout:
        if not hasattr(self.bot, "act"):
            cause = f"{type(self.bot).__name__} has no method `act`. Is it a Skyport bot?"
            raise BotError("crash", cause)
        # A class that does not derive from Bot gets the default too.
        has_own = hasattr(self.bot, "loadout")
        given = self.bot.loadout(tiles) if has_own else Bot.loadout(self.bot, tiles)
        chosen = list(islice(given, 3)) if is_list(given) else []
        weapons = [known for name in chosen for known in RANGE if str(name) == known]
        if not len(chosen) == len(weapons) == len(set(weapons)) == 2:
            wanted = "two different ones of 'laser', 'mortar' and 'droid'"
            raise BotError("invalid", f"loadout returned {reprlib.repr(given)}, not {wanted}")
        return Loadout(*weapons)

    def _checked(self, given: object) -> Action:
        remedy = "an action is a Move, Mine, Upgrade, Laser, Mortar or Droid object"
        if isinstance(given, Action):
            try:
                # A struct does not check its fields when it is made, only when it is decoded.
                checked: Action = _decode(_encode(given))
                return checked
            except (TypeError, ValueError, OverflowError, msgspec.MsgspecError):
                remedy = _ACTION_HINTS.get(type(given).__name__, remedy)
        cause = f"act returned {_SHORT_REPR.repr(given)}, but {remedy}"
        self.faults.append(Fault("invalid", cause))
        return MalformedAction(remedy)
