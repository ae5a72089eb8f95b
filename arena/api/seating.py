"""Starts the bots of a match, and gives each entry of a file's `players` a seat."""

import dataclasses
import functools
import os
import pkgutil
from collections.abc import Sequence

from arena.core import limits
from arena.core.bots.kinds import BotSpec, Program, PythonBot
from arena.core.bots.lookup import no_players_warning
from arena.core.bots.manifest import MANIFEST
from arena.core.dice import Dice
from arena.core.errors import Fault, InputError, Warn
from arena.core.machine import max_parallel_bots
from arena.core.match import SeatedBot
from arena.core.player import Player
from arena.core.registry import GameBox
from arena.core.results import distinct
from arena.core.settings import Settings
from arena.core.tasks import gather, run_blocking
from arena.core.text import one_line
from arena.transports.programs.json_lines import JsonPlayer
from arena.transports.python.in_process.transport import InProcessTransport
from arena.transports.python.messages import Load, picked
from arena.transports.python.player import PythonPlayer
from arena.transports.python.subprocess_transport import SubprocessTransport
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir


class Seating:
    def __init__(
        self,
        box: GameBox,
        settings: Settings,
        seed: int,
        in_process: bool,
        warn: Warn,
        sandbox: SandboxLimits | None = None,
    ) -> None:
        self._warn = functools.cache(warn)  # so that each warning is given only once
        self._box = box
        self._settings = settings
        self._seed = seed
        self._in_process = in_process
        self._match_dir = MatchDir(sandbox)
        self.seated_bots: list[SeatedBot] = []

    def seat(self, bots: Sequence[BotSpec]) -> None:
        """Starts each file's first entry, and then the others, which are known only after that."""
        self._check_count(len(bots), final=False)
        first = self._start({(position, 0): bot for position, bot in enumerate(bots)})
        further: dict[tuple[int, int], BotSpec] = {}
        for position, bot in enumerate(bots):
            seated_bot = first[position, 0]
            if not (isinstance(bot, PythonBot) and isinstance(seated_bot.player, PythonPlayer)):
                continue
            entries = seated_bot.player.transport.entries
            if entries == []:
                self._warn(no_players_warning(bot))
                first.pop((position, 0)).player.transport.close()
            elif entries and bot.pick:
                _check_pick(bot, entries)
            elif entries and len(entries) > 1:
                first[position, 0] = seated_bot._replace(source=f"{seated_bot.source}:0")
                for index in range(1, len(entries)):
                    further[position, index] = dataclasses.replace(
                        bot, source=f"{bot.source}:{index}", pick=str(index)
                    )
        self._check_count(len(first) + len(further), final=True)
        seated = first | self._start(further)
        self.seated_bots = [seated[place] for place in sorted(seated)]

    def seat_as(self, names: Sequence[str], bots: Sequence[BotSpec], at_once: int) -> None:
        """Gives each bot exactly one seat with the given name, even if it has several entries."""
        self._check_count(len(bots), final=True)
        seated = self._start({(position, 0): bot for position, bot in enumerate(bots)}, at_once)
        self.seated_bots = list(seated.values())
        for name, bot, (_, _, player, _) in zip(names, bots, self.seated_bots, strict=True):
            player.lock_name(name)
            entries = player.transport.entries if isinstance(player, PythonPlayer) else None
            if entries is not None and picked(bot.pick, entries) is None:
                cause = "`players` has no bot to seat. End the file with: players = [MyBot()]"
                player.drop(Fault("crash", cause))

    def names(self) -> list[str]:
        return distinct([seated_bot.player.name for seated_bot in self.seated_bots])

    def classes(self) -> list[tuple[str, ...]]:
        """For each seat, the classes in its file's `players`. A program has none."""
        return [
            tuple(player.transport.entries or ()) if isinstance(player, PythonPlayer) else ()
            for _, _, player, _ in self.seated_bots
        ]

    def close(self) -> None:
        self._match_dir.close()
        for seated_bot in self.seated_bots:
            seated_bot.player.transport.close()

    def _check_count(self, seats: int, *, final: bool) -> None:
        if not seats:
            remedy = f"End one with `players = [MyBot()]`, or say how to run it in a {MANIFEST}."
            raise InputError(f"none of these files is a bot. {remedy}")
        if final or seats > self._box.game.seats[-1]:
            self._box.check_seats(seats)

    def _start(
        self, bots: dict[tuple[int, int], BotSpec], at_once: int | None = None
    ) -> dict[tuple[int, int], SeatedBot]:
        seated_bots = {}
        for place, bot in bots.items():
            seed = Dice(self._seed, "bot", *place).below(2**31)
            is_python = isinstance(bot, PythonBot)
            seat_dir = SeatDir(self._match_dir, bot.folder, seed, is_python=is_python)
            if not seat_dir.is_private:
                self._warn(
                    f"{bot.folder} is too large to copy for each seat, so bots that write to "
                    "files there may collide. Give the bot a folder of its own."
                )
            player = self._player(bot, seat_dir)
            source = one_line(bot.source, limits.MB)
            seated_bots[place] = SeatedBot(source, seed, player, seat_dir.cpu_seconds)
        seconds = self._settings.start_timeout
        starts = {
            place: seated_bot.player.start(seconds) for place, seated_bot in seated_bots.items()
        }
        run_blocking(gather(starts, at_once or max_parallel_bots()))
        return seated_bots

    def _player(self, bot: BotSpec, seat_dir: SeatDir) -> Player:
        if isinstance(bot, Program):
            if not self._box.program_player:
                return JsonPlayer(bot, seat_dir, self._box.game.answer_type)
            player_type = pkgutil.resolve_name(self._box.program_player)
            player: Player = player_type(bot, seat_dir, self._settings)
            return player
        load = Load(
            self._box.driver_source,
            os.fsencode(seat_dir.inside(str(bot.path))),
            bot.pick,
            seat_dir.seed,
            bot.depth,
            b"" if seat_dir.is_sandboxed else os.fsencode(seat_dir.folder),
        )
        if self._in_process:
            return PythonPlayer(bot.name, InProcessTransport(load, seat_dir))
        return PythonPlayer(
            bot.name, SubprocessTransport(load, self._box.game.answer_type, seat_dir)
        )


def _check_pick(bot: PythonBot, entries: list[str]) -> None:
    if picked(bot.pick, entries) is None:
        listed = ", ".join(f"{index} or {name}" for index, name in enumerate(entries))
        raise InputError(f"`players` has no entry '{bot.pick}'. Pick one of: {listed}.", bot.source)
