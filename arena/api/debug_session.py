"""The process in which `arena debug` gives recorded requests to a Python bot."""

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

# A bot that ends the process itself is unlikely to use one of these exit statuses.
SAME, DIFFERENT, LOAD_FAILED = 90, 91, 92


class SessionSetup(msgspec.Struct):
    """The first line of the request file. Each further line is a `RecordedRequest`."""

    load: Load
    stop_round: int | None  # the round to debug; None to find the first answer that differs
    was_compared: bool  # If so, the first difference has already been printed.


class RecordedRequest(msgspec.Struct):
    round: int
    request: msgspec.Raw
    answer: Any
    was_late: bool  # If so, there is no answer to compare with.


class Session:
    def __init__(self, setup: SessionSetup) -> None:
        self._stop_round = setup.stop_round
        self._was_compared = setup.was_compared
        self._pick = setup.load.pick
        self._runner = BotRunner(setup.load)
        self._decode = msgspec.json.Decoder(self._runner.driver_type.request_type).decode
        self._debugger = _Debugger(skip=["arena.*", __name__], nosigint=True)
        # As in a match, the bot has no terminal, until the round that is being debugged.
        self._terminal = [os.dup(descriptor) for descriptor in range(3)]
        self._output = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors="replace")
        faulthandler.enable(self._terminal[2])
        _redirect_stdio([os.open(os.devnull, os.O_RDWR)] * 3)
        self._round = 0
        self._has_stopped = False

    def run(self, requests: Iterable[RecordedRequest]) -> int:
        try:
            return self._answer_requests(requests) if self._load() else LOAD_FAILED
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

    def _answer_requests(self, requests: Iterable[RecordedRequest]) -> int:
        compared, has_differed, was_ever_late = 0, False, self._was_compared
        for recorded in requests:
            self._round, is_debugged = recorded.round, recorded.round == self._stop_round
            if recorded.was_late and not was_ever_late:
                was_ever_late = True
                self._say(
                    f"In the match it first ran out of time in round {recorded.round}. Such rounds "
                    "are not compared. There is no limit now; Ctrl-C shows where it hangs."
                )
            request = self._decode(recorded.request)
            with self._with_debugger() if is_debugged else contextlib.nullcontext():
                response = self._runner.answer(request)
            answer = msgspec.json.decode(msgspec.json.encode(response.answer))
            differs = answer != recorded.answer and not recorded.was_late
            compared += not recorded.was_late
            if is_debugged or (differs and not (has_differed or self._was_compared)):
                outcome = "answers differently" if differs else "answers"
                self._say(f"Round {recorded.round}: the bot {outcome}")
                self._say(f"  in the match: {_format_answer(recorded.answer)}")
                self._say(f"  now:          {_format_answer(answer)}")
                self._show_faults(response.faults)
            has_differed |= differs
            if has_differed and self._stop_round is None:
                break
        if self._stop_round is None and not has_differed:
            self._say(f"No difference in {counted(compared, 'answer')}, up to round {self._round}.")
        elif self._stop_round is not None and not self._has_stopped:
            self._say(f"No method of the bot's own decides anything in round {self._stop_round}.")
        return DIFFERENT if has_differed else SAME

    @contextlib.contextmanager
    def _with_debugger(self) -> Iterator[None]:
        """Enter the debugger at the first line of each of the bot's own deciding methods."""
        methods = [getattr(self._runner.bot, name, None) for name in self._runner.driver.decisions]
        functions = [inspect.unwrap(method) for method in methods if callable(method)]
        codes = {getattr(function, "__code__", None) for function in functions}
        breakpoints = {code for code in codes if code and not is_arena_file(code.co_filename)}

        entered: list[FrameType] = []

        def on_profile_event(frame: FrameType, event: str, _: object) -> None:
            if event == "call" and frame.f_code in breakpoints:
                breakpoints.remove(frame.f_code)
                self._has_stopped = True
                self._say(f"Round {self._round}, in {frame.f_code.co_name}(). Type h for help.")
                if not entered and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                    entered.append(frame)
                self._debugger.set_trace(frame)
            elif event == "return" and frame in entered:
                entered.clear()
                sys.settrace(None)  # a step out of the bot would land in the arena

        _redirect_stdio(self._terminal)
        sys.setprofile(on_profile_event)  # pdb's `continue` would remove a trace function.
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
        print(printable(text), file=self._output, flush=True)


class _Debugger(pdb.Pdb):
    def do_quit(self, arg: str) -> NoReturn:
        """Leave the debugger."""
        _exit(SAME)  # pdb would raise an exception, which the bot may catch

    do_q = do_exit = do_EOF = do_quit


def _redirect_stdio(descriptors: Iterable[int]) -> None:
    """Uses these descriptors as standard input, output and error."""
    sys.stdout.flush()
    sys.stderr.flush()
    for standard, descriptor in enumerate(descriptors):
        os.dup2(descriptor, standard)


def _format_answer(answer: object) -> str:
    return "no answer" if answer is None else one_line(msgspec.json.encode(answer).decode(), 1000)


def _exit(status: int) -> NoReturn:
    """Exits without waiting for threads that the bot may have started."""
    sys.stdout.flush()
    os._exit(status)


if __name__ == "__main__":
    with Path(sys.argv[1]).open("rb") as request_file:
        session = Session(msgspec.json.decode(next(request_file), type=SessionSetup))
        _exit(session.run(map(msgspec.json.Decoder(RecordedRequest).decode, request_file)))
