"""Starts the bots of a match, and gives each entry of a file's `players` a seat."""

import dataclasses
import functools
import pkgutil
from collections.abc import Sequence

from arena.core import limits
from arena.core.bots.kinds import Bot, Program, PythonBot
from arena.core.bots.lookup import no_players_note
from arena.core.bots.manifest import MANIFEST
from arena.core.dice import Dice
from arena.core.errors import Fault, InputError, Note
from arena.core.match import Entrant
from arena.core.player import Player
from arena.core.registry import GameBox
from arena.core.results import distinct
from arena.core.settings import Settings
from arena.core.tasks import fair_crowd, finish, together
from arena.core.text import one_line
from arena.transports.programs.json_lines import JsonPlayer
from arena.transports.python.in_process.transport import InProcess
from arena.transports.python.messages import Load, picked
from arena.transports.python.player import PythonPlayer
from arena.transports.python.subprocess_transport import OwnProcess
from arena.transports.sandbox.limits import Sandbox
from arena.transports.workspace.match_dir import Desk, Workspace


class Seating:
    def __init__(
        self,
        box: GameBox,
        settings: Settings,
        seed: int,
        in_process: bool,
        note: Note,
        sandbox: Sandbox | None = None,
    ) -> None:
        self._note = functools.cache(note)  # says each thing once
        self._box = box
        self._settings = settings
        self._seed = seed
        self._in_process = in_process
        if sandbox and in_process:
            raise InputError("a bot cannot be both in a sandbox and in this process. Choose one.")
        self._workspace = Workspace(sandbox)
        self.entrants: list[Entrant] = []

    def seat(self, bots: Sequence[Bot]) -> None:
        """A file's entries are known only once it has loaded, so further ones start second."""
        self._check_count(len(bots), final=False)
        first = self._start({(position, 0): bot for position, bot in enumerate(bots)})
        further: dict[tuple[int, int], Bot] = {}
        for position, bot in enumerate(bots):
            entrant = first[position, 0]
            if not (isinstance(bot, PythonBot) and isinstance(entrant.player, PythonPlayer)):
                continue
            entries = entrant.player.transport.entries
            if entries == []:
                self._note(no_players_note(bot))
                first.pop((position, 0)).player.transport.close()
            elif entries and bot.pick:
                _check_pick(bot, entries)
            elif entries and len(entries) > 1:
                first[position, 0] = entrant._replace(source=f"{entrant.source}:0")
                for index in range(1, len(entries)):
                    further[position, index] = dataclasses.replace(
                        bot, source=f"{bot.source}:{index}", pick=str(index)
                    )
        self._check_count(len(first) + len(further), final=True)
        seated = first | self._start(further)
        self.entrants = [seated[place] for place in sorted(seated)]

    def seat_as(self, names: Sequence[str], bots: Sequence[Bot], at_once: int) -> None:
        """One seat for each name, whatever its bot calls itself and however many entries it has."""
        self._check_count(len(bots), final=True)
        seated = self._start({(position, 0): bot for position, bot in enumerate(bots)}, at_once)
        self.entrants = list(seated.values())
        for name, bot, (_, _, player) in zip(names, bots, self.entrants, strict=True):
            player.fix_name(name)
            entries = player.transport.entries if isinstance(player, PythonPlayer) else None
            if entries is not None and picked(bot.pick, entries) is None:
                cause = "`players` has no bot to seat. End the file with: players = [MyBot()]"
                player.drop(Fault("crash", cause))

    def names(self) -> list[str]:
        return distinct([entrant.player.name for entrant in self.entrants])

    def close(self) -> None:
        self._workspace.close()
        for entrant in self.entrants:
            entrant.player.transport.close()

    def _check_count(self, seats: int, *, final: bool) -> None:
        if not seats:
            remedy = f"End one with `players = [MyBot()]`, or say how to run it in a {MANIFEST}."
            raise InputError(f"none of these files is a bot. {remedy}")
        if final or seats > self._box.game.seats[-1]:
            self._box.check_seats(seats)

    def _start(
        self, bots: dict[tuple[int, int], Bot], at_once: int | None = None
    ) -> dict[tuple[int, int], Entrant]:
        entrants = {}
        for place, bot in bots.items():
            seed = Dice(self._seed, "bot", *place).below(2**31)
            desk = Desk(self._workspace, bot.folder, seed)
            if not desk.is_private:
                self._note(
                    f"{bot.folder} is too large to copy for each seat, so bots that write to "
                    "files there may collide. Give the bot a folder of its own."
                )
            player = self._player(bot, desk)
            entrants[place] = Entrant(one_line(bot.source, limits.MB), seed, player)
        seconds = self._settings.start_timeout
        starts = {place: entrant.player.start(seconds) for place, entrant in entrants.items()}
        finish(together(starts, at_once or fair_crowd()))
        return entrants

    def _player(self, bot: Bot, desk: Desk) -> Player:
        if isinstance(bot, Program):
            if not self._box.program_player:
                return JsonPlayer(bot, desk, self._box.game.answer_type)
            player_type = pkgutil.resolve_name(self._box.program_player)
            player: Player = player_type(bot, desk, self._settings)
            return player
        load = Load(self._box.driver_source, bytes(desk.inside(bot.path)), bot.pick, desk.seed)
        if self._in_process:
            return PythonPlayer(bot.name, InProcess(load, desk))
        return PythonPlayer(bot.name, OwnProcess(load, self._box.game.answer_type, desk))


def _check_pick(bot: PythonBot, entries: list[str]) -> None:
    if picked(bot.pick, entries) is None:
        listed = ", ".join(f"{index} or {name}" for index, name in enumerate(entries))
        raise InputError(f"`players` has no entry '{bot.pick}'. Pick one of: {listed}.", bot.source)
