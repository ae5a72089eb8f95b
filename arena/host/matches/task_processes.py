"""Calls functions in other processes, where they have a time limit and cannot slow the pages."""

import contextlib
import io
import os
import pickle
import queue
import subprocess
import threading
import traceback
from collections.abc import Callable
from typing import IO, Any, TypeVar

from arena.core.errors import InputError
from arena.core.registry import GameBox, find_game
from arena.transports.process import os_compat
from arena.transports.process.child import python_command

T = TypeVar("T")

_MODULE = "arena.host.matches.task_processes"
_SIZE_BYTES = 8
# Several threads for each calculation would take the cores from the matches.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class TaskError(Exception):
    """A task passed its time limit or raised an unexpected error. Its input may be the cause."""


class TaskProcesses:
    """Starts processes as they are needed, and keeps them for later calls from any thread."""

    def __init__(self, most: int) -> None:
        self._free = threading.Semaphore(most)
        self._lock = threading.Lock()
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: set[subprocess.Popen[bytes]] = set()
        self._is_closed = False

    def call(
        self,
        seconds: float,
        function: Callable[..., T],
        *arguments: object,
        on_note: Callable[[Any], None] | None = None,
    ) -> T:
        """Raises `TaskError`, or the function's `InputError` or `OSError`.

        With `on_note`, the function gets a first argument with which it sends notes, and each
        note starts the time limit again.
        """
        with self._free:
            process = self._take()
            kind = "lost"
            try:
                call = (function, arguments, on_note is not None)
                kind, value = _ask(process, call, seconds, on_note)
            finally:
                with self._lock:
                    self._busy.discard(process)
                    if is_kept := kind == "result" and not self._is_closed:
                        self._idle.append(process)
                if not is_kept:
                    _end(process)
        if kind == "error":
            raise value
        result: T = value
        return result

    def close(self) -> None:
        """Calls that are still running raise `OSError`."""
        with self._lock:
            self._is_closed = True
            idle, self._idle = self._idle, []
            for process in self._busy:
                process.kill()
        for process in idle:
            _end(process)

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_closed:
                raise OSError("the server is stopping")
            process = self._idle.pop() if self._idle else _start()
            self._busy.add(process)
            return process


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        python_command(_MODULE),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
        **os_compat.OWN_GROUP,  # Ctrl-C is for the server, which then ends this process
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    """Its workers and builds end by themselves when their pipes close."""
    with contextlib.suppress(OSError), process:
        process.kill()


def _ask(
    process: subprocess.Popen[bytes],
    call: object,
    seconds: float,
    on_note: Callable[[Any], None] | None,
) -> tuple[str, Any]:
    assert process.stdin
    assert process.stdout
    is_late = threading.Event()

    def stop() -> None:
        is_late.set()
        process.kill()

    _send(process.stdin, call)
    while True:
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop)
        timer.daemon = True
        timer.start()
        try:
            kind, value = _receive(process.stdout)
        except EOFError:
            if is_late.is_set():
                raise TaskError(f"it took longer than {seconds:g} s") from None
            raise OSError(f"its process {os_compat.describe_exit(process.wait())}") from None
        finally:
            timer.cancel()
        if kind == "failure":
            raise TaskError(value)
        if kind != "note":
            return kind, value
        if on_note:
            on_note(value)


class _Pickler(pickle.Pickler):
    """A game travels by its name, because a plug-in game need not be picklable."""

    def persistent_id(self, value: object) -> str | None:
        return value.game.name if isinstance(value, GameBox) else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, name: str) -> GameBox:
        return find_game(name)


def _send(pipe: IO[bytes], message: object) -> None:
    data = io.BytesIO()
    _Pickler(data).dump(message)
    pipe.write(data.tell().to_bytes(_SIZE_BYTES) + data.getvalue())
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(pipe.read(_SIZE_BYTES))
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    return data


def _receive(pipe: IO[bytes]) -> Any:
    """Only the arena's own code writes to these pipes. No bot runs in a task's process."""
    return _Unpickler(io.BytesIO(_read(pipe))).load()


def _serve() -> None:
    # A plug-in game may print, so the pipes move to other file descriptors.
    calls_pipe, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    devnull = os.open(os.devnull, os.O_RDWR)
    os.dup2(devnull, 0)
    os.dup2(devnull, 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(_read(calls_pipe))
        finally:
            os._exit(1)  # the server has ended, maybe in the middle of a call

    def note(value: object) -> None:
        _send(answers, ("note", value))

    threading.Thread(target=listen, daemon=True).start()
    while True:
        data = calls.get()
        try:
            function, arguments, has_notes = _Unpickler(io.BytesIO(data)).load()
            result = function(note, *arguments) if has_notes else function(*arguments)
            _send(answers, ("result", result))
        except InputError as error:
            _send(answers, ("error", InputError(error.problem, error.file, error.line)))
        except (OSError, MemoryError) as error:
            _send(answers, ("error", OSError(str(error) or "there is not enough memory")))
        except Exception as error:
            traceback.print_exc()
            _send(answers, ("failure", f"{type(error).__name__}: {error}"))


if __name__ == "__main__":
    _serve()
