"""Runs a Python bot on the recorded input of one seat, or writes that input for a program."""

import contextlib
import itertools
import pkgutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import msgspec

from arena.api import debug_session as session
from arena.api.packed_bots import find_any_bots
from arena.core.bots.kinds import BotSpec, Program, PythonBot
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

    def recorded_bot(self) -> BotSpec | None:
        """Returns None for a program that joined a server, or that is not on this machine."""
        if not self._seat.seed:  # The bot joined a server, so its recorded name is not a path.
            return None
        source = self._seat.bot
        try:
            return self._find(source)
        except InputError as error:
            if not any(file.lower().endswith(".py") for file in (source, *source.rsplit(":", 1))):
                return None
            remedy = "Run this where the match was started, or name the file with --bot."
            raise InputError(f"the bot of {self.name} is not here: {error} {remedy}") from None

    def replacement_bot(self, source: str) -> PythonBot:
        bot = self._find(source)
        if not isinstance(bot, PythonBot):
            remedy = "Leave --bot out to get the input, and feed that to the program."
            raise InputError(f"is a program, and --bot takes a Python bot. {remedy}", source)
        return bot

    def check_round(self, round_number: int) -> None:
        if not 0 <= round_number <= self._rounds:
            problem = f"there is no round {round_number}. The match has rounds 1 to {self._rounds}"
            raise InputError(f"{problem}, and round 0 is set-up.")

    def compare(self, bot: PythonBot) -> bool:
        """Returns whether the bot gives all recorded answers, and prints the first difference."""
        status = self._run_session(bot, None)
        self._was_compared = True
        return status == session.SAME

    def debug(self, bot: PythonBot, round_number: int) -> None:
        """Stops in pdb at the bot's decisions of that round."""
        self._run_session(bot, round_number)

    def write_input(self, program: Program | None, until: int | None, folder: Path) -> list[str]:
        """Writes what the seat received up to the end of round `until`. Returns the file names."""
        custom = self._box.program_input
        if self._box.program_player and not custom:
            raise InputError(f"{self._box.game.name} cannot write out the input of a program.")
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError("is not an empty folder. Choose another with --out.", folder)
        transcribe: Transcriber = pkgutil.resolve_name(custom) if custom else json_lines.transcribe
        seats = zip(self._header.seats, self._names, strict=True)
        first_names = [seat.name or final for seat, final in seats]
        program_seat = ProgramSeat(self.index, program, first_names, self._names, self._settings)
        # This also checks the replay against the rules before anything is written.
        steps = self._seat_steps(until)
        fault_rounds = [step.round for step in steps if step.reply and step.reply.faults]
        if fault_rounds:
            self._warn(
                f"The bot had faults, the first in round {fault_rounds[0]}. The arena's replies "
                "to bad or late messages are not recorded, so they are missing."
            )
        if not self._seat.seed:
            self._warn("The bot joined a server. Its input is shown as `arena run` would send it.")
        folder.mkdir(parents=True, exist_ok=True)
        names = []
        parts = transcribe(program_seat, self._seat_steps(until))
        for name, file_parts in itertools.groupby(parts, key=lambda part: part[0]):
            with (folder / name).open("wb") as file:
                file.writelines(data for _, data in file_parts)
            names.append(name)
        return names

    def _find(self, source: str) -> BotSpec:
        bots = find_any_bots([source], self._box, lambda _: None)
        if len(bots) != 1:
            raise InputError("should be one bot: a file with `players = [MyBot()]`.", source)
        return bots[0]

    def _seat_steps(self, until: int | None) -> Iterator[SeatStep]:
        steps = seat_steps(self._replay, self.index)
        return itertools.takewhile(lambda step: until is None or step.round <= until, steps)

    def _run_session(self, bot: PythonBot, stop_round: int | None) -> int:
        """Uses a new process, because the order of sets is fixed when Python starts."""
        with contextlib.closing(MatchDir()) as match_dir:
            request_file = match_dir.folder / "requests"
            seat_dir = SeatDir(match_dir, bot.folder, self._seat.seed, is_python=True)
            self._write_requests(request_file, bot, seat_dir.folder, stop_round)
            command = [*python_command(session.__name__), str(request_file)]
            child = subprocess.Popen(command, cwd=seat_dir.folder, env=seat_dir.environment)
            while child.returncode is None:
                with contextlib.suppress(KeyboardInterrupt):  # The child process handles Ctrl-C.
                    child.wait()
        if child.returncode == session.LOAD_FAILED:
            raise InputError("could not be loaded; the reason is above.", bot.source)
        if child.returncode not in (session.SAME, session.DIFFERENT):
            raise ChildProcessError(f"{bot.source} {os_compat.describe_exit(child.returncode)}")
        return child.returncode

    def _write_requests(
        self, path: Path, bot: PythonBot, copy: Path, stop_round: int | None
    ) -> None:
        encode, last_asked = msgspec.json.encode, None
        load = Load(
            self._box.driver_source,
            bytes(bot.path),
            bot.pick,
            self._seat.seed,
            bot.depth,
            bytes(copy),
        )
        with path.open("wb") as file:
            file.write(encode(session.SessionSetup(load, stop_round, self._was_compared)) + b"\n")
            for round_number, _, request, reply in self._seat_steps(stop_round):
                if request is not None and reply:
                    timed_out = any(fault.kind == "timeout" for fault in reply.faults)
                    was_late = timed_out and reply.answer is None
                    raw = msgspec.Raw(encode(request))
                    recorded = session.RecordedRequest(round_number, raw, reply.answer, was_late)
                    file.write(encode(recorded) + b"\n")
                    last_asked = round_number
        if stop_round is not None and last_asked != stop_round:
            hint = "" if last_asked is None else f" It last decided in round {last_asked}."
            raise InputError(f"{self.name} decided nothing in round {stop_round}.{hint}")
