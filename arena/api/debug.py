"""Gives one seat of a replay its match again: to a Python bot, or as files for a program."""

import contextlib
import itertools
import pkgutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import msgspec

from arena.api import debug_session as session
from arena.core.bots.kinds import BotSpec, Program, PythonBot
from arena.core.bots.lookup import find_bots
from arena.core.errors import InputError, Warn
from arena.core.replay.file_format import Ending, read_replay
from arena.core.replay.program_input import ProgramSeat, Transcriber
from arena.core.replay.verification import SeatStep, seat_steps, set_up_again
from arena.core.results import find_seat
from arena.core.text import one_line
from arena.transports.process import os_compat
from arena.transports.process.child import python_command
from arena.transports.programs import json_lines
from arena.transports.python.messages import Load
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir


class RecordedSeat:
    def __init__(self, replay: Path, seat: str, warn: Warn) -> None:
        """`seat` is a name, or a number from 1."""
        self._replay, self._warn = replay, warn
        self._header, records = read_replay(replay)
        (ending,) = (record for record in records if isinstance(record, Ending))
        self._box, self._settings, _ = set_up_again(self._header, replay)
        self._names = [player.name for player in ending.players]
        if len(self._names) != len(self._header.seats):
            raise InputError("the replay is damaged (its ending has other seats).", replay)
        self._was_compared = False
        self._rounds = ending.rounds
        self.index = find_seat(seat, self._names)
        self.name = one_line(self._names[self.index], 60)
        self._seat = self._header.seats[self.index]

    def own_bot(self) -> BotSpec | None:
        """None for a program that joined a server, or that is not on this machine."""
        if not self._seat.seed:  # a server hands out none, and its clients describe themselves
            return None
        source = self._seat.bot
        try:
            return self._find(source)
        except InputError as error:
            if not any(file.lower().endswith(".py") for file in (source, *source.rsplit(":", 1))):
                return None
            remedy = "Run this where the match was started, or name the file with --bot."
            raise InputError(f"the bot of {self.name} is not here: {error} {remedy}") from None

    def other_bot(self, source: str) -> PythonBot:
        bot = self._find(source)
        if not isinstance(bot, PythonBot):
            remedy = "Leave --bot out to get the input, and feed that to the program."
            raise InputError(f"is a program, and --bot takes a Python bot. {remedy}", source)
        return bot

    def check_round(self, number: int) -> None:
        if not 0 <= number <= self._rounds:
            problem = f"there is no round {number}. The match has rounds 1 to {self._rounds}"
            raise InputError(f"{problem}, and round 0 is set-up.")

    def compare(self, bot: PythonBot) -> bool:
        """Whether the bot gives all the recorded answers. Prints the first that differs."""
        status = self._hold_session(bot, None)
        self._was_compared = True
        return status == session.SAME

    def debug(self, bot: PythonBot, number: int) -> None:
        """Hands the terminal to pdb at the bot's decisions of that round."""
        self._hold_session(bot, number)

    def write_input(self, program: Program | None, last: int | None, folder: Path) -> list[str]:
        """All that the seat was sent up to the end of round `last`. Returns the files' names."""
        named = self._box.program_input
        if self._box.program_player and not named:
            raise InputError(f"{self._box.game.name} cannot write out the input of a program.")
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError("is in the way. Remove it, or name a new folder with --out.", folder)
        transcribe: Transcriber = pkgutil.resolve_name(named) if named else json_lines.transcribe
        seats = zip(self._header.seats, self._names, strict=True)
        first_names = [seat.name or final for seat, final in seats]
        recipient = ProgramSeat(self.index, program, first_names, self._names, self._settings)
        # Also a first pass, so that nothing is written from a replay that the rules reject.
        faulty = [one.round for one in self._moments(last) if one.reply and one.reply.faults]
        if faulty:
            self._warn(
                f"It had faults, the first in round {faulty[0]}. What the arena sent back about "
                "a bad or late message is not recorded, and so is missing."
            )
        if not self._seat.seed:
            self._warn("It joined a server. The input is spelled as `arena run` would send it.")
        folder.mkdir(parents=True, exist_ok=True)
        names = []
        parts = transcribe(recipient, self._moments(last))
        for name, own in itertools.groupby(parts, key=lambda part: part[0]):
            with (folder / name).open("wb") as file:
                file.writelines(data for _, data in own)
            names.append(name)
        return names

    def _find(self, source: str) -> BotSpec:
        bots = find_bots([source], self._box, lambda _: None)
        if len(bots) != 1:
            raise InputError("should be one bot: a file with `players = [MyBot()]`.", source)
        return bots[0]

    def _moments(self, last: int | None) -> Iterator[SeatStep]:
        moments = seat_steps(self._replay, self.index)
        return itertools.takewhile(lambda moment: last is None or moment.round <= last, moments)

    def _hold_session(self, bot: PythonBot, stop: int | None) -> int:
        """In a process of its own, since the order of sets is fixed when Python starts."""
        with contextlib.closing(MatchDir()) as match_dir:
            script = match_dir.folder / "script"
            self._write_script(script, bot, stop)
            seat_dir = SeatDir(match_dir, bot.folder, self._seat.seed)
            command = [*python_command(session.__name__), str(script)]
            child = subprocess.Popen(command, cwd=seat_dir.folder, env=seat_dir.environment)
            while child.returncode is None:
                with contextlib.suppress(KeyboardInterrupt):  # it is meant for the session
                    child.wait()
        if child.returncode == session.UNUSABLE:
            raise InputError("could not be loaded; the reason is above.", bot.source)
        if child.returncode not in (session.SAME, session.DIFFERENT):
            raise ChildProcessError(f"{bot.source} {os_compat.describe_exit(child.returncode)}")
        return child.returncode

    def _write_script(self, path: Path, bot: PythonBot, stop: int | None) -> None:
        encode, asked_in = msgspec.json.encode, None
        load = Load(self._box.driver_source, bytes(bot.path), bot.pick, self._seat.seed)
        with path.open("wb") as file:
            file.write(encode(session.Plan(load, stop, self._was_compared)) + b"\n")
            for number, _, request, reply in self._moments(stop):
                if request is not None and reply:
                    was_late = reply.answer is None and any(
                        fault.kind == "timeout" for fault in reply.faults
                    )
                    cue = session.Cue(number, msgspec.Raw(encode(request)), reply.answer, was_late)
                    file.write(encode(cue) + b"\n")
                    asked_in = number
        if stop is not None and asked_in != stop:
            hint = "" if asked_in is None else f" Its last decision before is in round {asked_in}."
            raise InputError(f"{self.name} decided nothing in round {stop}.{hint}")
