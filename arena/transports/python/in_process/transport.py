"""Calls a Python bot in this process, where a debugger works. It cannot stop a hung bot."""

import inspect
import io
import sys
from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

from arena.core.tasks import Task
from arena.core.transport import Output
from arena.transports.process.timeouts import late
from arena.transports.python.bot_runner import BotRunner
from arena.transports.python.in_process.isolation import InProcessIsolation
from arena.transports.python.messages import Load, Response
from arena.transports.python.player import PythonTransport
from arena.transports.workspace.seat_dir import SeatDir


class InProcessTransport(PythonTransport):
    def __init__(self, load: Load, seat_dir: SeatDir) -> None:
        super().__init__()
        self._runner = BotRunner(load)
        self._capture = _Capture(self.output)
        stream = io.TextIOWrapper(self._capture, "utf-8", "backslashreplace", write_through=True)
        self._isolation = InProcessIsolation(self._runner, seat_dir, stream)

    def open(self, seconds: float) -> Task[None]:
        self._accept(self._run(BotRunner.load, self._runner))
        yield from ()

    def call(self, request: Any, seconds: float) -> Task[Response[Any]]:
        self._capture.debugged = False
        started = perf_counter()
        response = self._run(self._runner.answer, request)
        if self._capture.debugged and any(f.cause.startswith("BdbQuit") for f in response.faults):
            raise KeyboardInterrupt
        # Time at a breakpoint does not count. The debuggers of VS Code and PyCharm use pydevd.
        if perf_counter() - started > seconds and not (
            self._capture.debugged or "pydevd" in sys.modules
        ):
            raise late(seconds)
        return response
        yield

    def close(self) -> None:
        pass

    def _run(self, call: Callable[[Any], Response[Any]], argument: object) -> Response[Any]:
        self._isolation.apply()
        started = process_time()
        try:
            return call(argument)
        finally:
            self.cpu_seconds += process_time() - started
            self._isolation.restore()


class _Capture(io.BufferedIOBase):
    """Keeps what the bot prints, but lets pdb talk to the terminal."""

    name = "<bot output>"

    def __init__(self, output: Output) -> None:
        self._output = output
        self.debugged = False

    def writable(self) -> bool:
        return True

    def close(self) -> None:
        pass

    def write(self, data: Any) -> int:
        if _in_pdb() and sys.__stderr__:
            self.debugged = True
            sys.__stderr__.buffer.write(data)
            sys.__stderr__.flush()
        else:
            self._output.add(bytes(data))
        return len(data)


def _in_pdb() -> bool:
    frame = inspect.currentframe() if "pdb" in sys.modules else None
    while frame and frame.f_globals.get("__name__") not in ("pdb", BotRunner.__module__):
        frame = frame.f_back
    return frame is not None and frame.f_globals["__name__"] == "pdb"
