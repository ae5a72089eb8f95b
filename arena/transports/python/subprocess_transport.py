"""Calls a Python bot that runs in a bot process."""

from time import perf_counter
from typing import Any

import msgspec

from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.process.child import Process
from arena.transports.process.timeouts import HangCounter, read_in_time
from arena.transports.python.messages import Load, Response
from arena.transports.python.player import PythonTransport
from arena.transports.python.subprocess_main import READY
from arena.transports.workspace.seat_dir import SeatDir

_INTERRUPT_SECONDS = 0.5
_PYTHON_START_SECONDS = 60.0


class SubprocessTransport(PythonTransport):
    def __init__(self, load: Load, answer_type: Any, seat_dir: SeatDir) -> None:
        super().__init__()
        self._load = load
        self._seat_dir = seat_dir
        self._encode = msgspec.json.Encoder().encode
        self._answers = msgspec.json.Decoder(Response[answer_type])
        self._hangs = HangCounter()
        self._process: Process | None = None

    def open(self, seconds: float) -> Task[None]:
        self._process = process = self._seat_dir.spawn_bot_process(self._load.driver, self.output)
        process.send(self._encode(self._load) + b"\n")
        yield from _await_ready(process)
        line = yield from wait_for_bot(process, process.read_line, seconds)
        if line is None:
            cause = f"took over {seconds:g} s to load (the setting start_timeout)"
            raise BotError("timeout", cause, (yield from self._interrupt(process)) or "")
        self._accept(self._decode(line, msgspec.json.Decoder(Response[list[str]])))

    def call(self, request: Any, seconds: float) -> Task[Response[Any]]:
        process = self._process
        assert process
        process.send(self._encode(request) + b"\n")
        # Nothing more is sent until this answer is read, so no answer is taken for another.
        if response := (yield from read_in_time(process, self._read_response, seconds)):
            return response
        where = yield from self._interrupt(process)
        raise self._hangs.add(seconds, where or "", can_go_on=where is not None)

    def close(self) -> None:
        if self._process:
            self._process.stop()
            self.cpu_seconds = max(self.cpu_seconds, self._process.cpu_seconds)

    def _read_response(self, deadline: float) -> Task[Response[Any] | None]:
        assert self._process
        line = yield from self._process.read_line(deadline)
        return None if line is None else self._decode(line, self._answers)

    def _interrupt(self, process: Process) -> Task[str | None]:
        """Interrupts the bot and returns its traceback, or None if it does not respond."""
        if not process.interrupt():
            return None
        try:
            line = yield from wait_for_bot(process, process.read_line, _INTERRUPT_SECONDS)
        except BotError:  # it died of the signal, but the fault is that it hung
            return None
        if line is None:
            return None
        faults = self._decode(line, msgspec.json.Decoder(Response[Any])).faults
        return faults[-1].detail if faults else ""

    def _decode(self, line: bytes, decoder: msgspec.json.Decoder[Any]) -> Response[Any]:
        try:
            response: Response[Any] = decoder.decode(line)
        except (ValueError, RecursionError) as error:
            cause = f"its process sent an unreadable message ({error})"
            raise BotError("invalid", cause, final=True) from None
        self.cpu_seconds = max(self.cpu_seconds, response.cpu_seconds)  # the bot can forge it
        return response


def _await_ready(process: Process) -> Task[None]:
    """None of the bot's code runs before the process is ready, so a failure is the arena's."""
    deadline = perf_counter() + _PYTHON_START_SECONDS
    try:
        # Python's start-up hooks, such as sitecustomize, may print lines of their own.
        while (line := (yield from process.read_line(deadline))) is not None:
            if line.endswith(READY):
                return
        reason = f"it was not ready after {_PYTHON_START_SECONDS:g} s"
    except BotError as error:
        reason = f"{error.fault.cause}\n{error.fault.detail}".strip()
    raise ChildProcessError(f"Python could not be started for a bot: {reason}")
