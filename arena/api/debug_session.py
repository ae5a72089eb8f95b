"""The process in which `arena debug` takes a Python bot through a script of recorded requests."""

import contextlib
import faulthandler
import inspect
import os
import pdb
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

import msgspec

from arena.core.errors import Fault
from arena.core.text import counted, one_line, printable
from arena.transports.python.bot_runner import BotRunner
from arena.transports.python.messages import Load
from arena.transports.python.tracebacks import describe, is_arena_file

# Exit statuses, unlike any with which a bot is apt to end the process.
SAME, DIFFERENT, UNUSABLE = 90, 91, 92


class Plan(msgspec.Struct):
    """The first line of a script. Cues follow."""

    load: Load
    stop: int | None  # the round to debug; None to find the first answer that differs
    was_compared: bool  # so that the first difference has been told already


class Cue(msgspec.Struct):
    round: int
    request: msgspec.Raw
    answer: Any
    was_late: bool  # so that there is no answer to compare with


class Session:
    def __init__(self, plan: Plan) -> None:
        self._stop = plan.stop
        self._was_compared = plan.was_compared
        self._pick = plan.load.pick
        self._runner = BotRunner(plan.load)
        self._decode = msgspec.json.Decoder(self._runner.driver_type.request_type).decode
        self._debugger = _Debugger(skip=["arena.*", __name__], nosigint=True)
        # As in a match, the bot has no terminal, until the round that is being debugged.
        self._terminal = [os.dup(descriptor) for descriptor in range(3)]
        self._screen = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors="replace")
        faulthandler.enable(self._terminal[2])
        _connect([os.open(os.devnull, os.O_RDWR)] * 3)
        self._round = 0
        self._has_stopped = False

    def hold(self, cues: Iterable[Cue]) -> int:
        try:
            return self._follow(cues) if self._load() else UNUSABLE
        except KeyboardInterrupt as error:
            self._say(f"Interrupted in round {self._round}.\n{describe(error).detail}")
            return DIFFERENT

    def _load(self) -> bool:
        self._runner.take_over_process()
        loaded = self._runner.load()
        self._show_faults(loaded.faults)
        if not loaded.faults and self._runner.bot is None:
            entries = ", ".join(loaded.answer or ()) or "nothing"
            self._say(f"`players` has no entry '{self._pick or 0}'. It holds: {entries}.")
        return self._runner.bot is not None

    def _follow(self, cues: Iterable[Cue]) -> int:
        compared, has_differed, was_ever_late = 0, False, self._was_compared
        for cue in cues:
            self._round, is_debugged = cue.round, cue.round == self._stop
            if cue.was_late and not was_ever_late:
                was_ever_late = True
                self._say(
                    f"In the match it first ran out of time in round {cue.round}. Such rounds are "
                    "not compared. There is no limit now; Ctrl-C shows where it hangs."
                )
            request = self._decode(cue.request)
            with self._stopping() if is_debugged else contextlib.nullcontext():
                response = self._runner.answer(request)
            answer = msgspec.json.decode(msgspec.json.encode(response.answer))
            differs = answer != cue.answer and not cue.was_late
            compared += not cue.was_late
            if is_debugged or (differs and not (has_differed or self._was_compared)):
                verdict = "answers differently" if differs else "answers"
                self._say(f"Round {cue.round}: the bot {verdict}")
                self._say(f"  in the match: {_spell(cue.answer)}\n  now:          {_spell(answer)}")
                self._show_faults(response.faults)
            has_differed |= differs
            if has_differed and self._stop is None:
                break
        if self._stop is None and not has_differed:
            self._say(f"No difference in {counted(compared, 'answer')}, up to round {self._round}.")
        elif self._stop is not None and not self._has_stopped:
            self._say(f"No method of the bot's own decides anything in round {self._stop}.")
        return DIFFERENT if has_differed else SAME

    @contextlib.contextmanager
    def _stopping(self) -> Iterator[None]:
        """Enter the debugger at the first line of each of the bot's own deciding methods."""
        methods = [getattr(self._runner.bot, name, None) for name in self._runner.driver.decisions]
        codes = {getattr(inspect.unwrap(one), "__code__", None) for one in methods if callable(one)}
        waiting = {code for code in codes if code and not is_arena_file(code.co_filename)}

        entered: list[FrameType] = []

        def watch(frame: FrameType, event: str, _: object) -> None:
            if event == "call" and frame.f_code in waiting:
                waiting.remove(frame.f_code)
                self._has_stopped = True
                self._say(f"Round {self._round}, in {frame.f_code.co_name}(). Type h for help.")
                if not entered and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                    entered.append(frame)
                self._debugger.set_trace(frame)
            elif event == "return" and frame in entered:
                entered.clear()
                sys.settrace(None)  # a step out of the bot would land in the arena

        _connect(self._terminal)
        sys.setprofile(watch)  # not a trace function, which pdb's `continue` would remove
        try:
            yield
        finally:
            sys.settrace(None)
            sys.setprofile(None)
            sys.stdout.flush()

    def _show_faults(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self._say(f"{fault.kind}: {fault.cause}\n{fault.detail}".strip())

    def _say(self, text: str) -> None:
        print(printable(text), file=self._screen, flush=True)


class _Debugger(pdb.Pdb):
    def do_quit(self, arg: str) -> NoReturn:
        """Leave the debugger."""
        _leave(SAME)  # pdb would raise an exception, which the bot may catch

    do_q = do_exit = do_EOF = do_quit


def _connect(descriptors: Iterable[int]) -> None:
    """Make these standard input, output and error."""
    sys.stdout.flush()
    sys.stderr.flush()
    for standard, descriptor in enumerate(descriptors):
        os.dup2(descriptor, standard)


def _spell(answer: object) -> str:
    return "no answer" if answer is None else one_line(msgspec.json.encode(answer).decode(), 1000)


def _leave(status: int) -> NoReturn:
    """Without waiting for threads that the bot may have started."""
    sys.stdout.flush()
    os._exit(status)


if __name__ == "__main__":
    with Path(sys.argv[1]).open("rb") as script:
        session = Session(msgspec.json.decode(next(script), type=Plan))
        _leave(session.hold(map(msgspec.json.Decoder(Cue).decode, script)))
