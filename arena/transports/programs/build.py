"""Runs the build command of a program's bot.yaml."""

from collections.abc import Callable, Sequence
from time import perf_counter

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.core.transport import Output
from arena.transports.process.child import Process

Spawn = Callable[[Sequence[str], Output], Process]


def build(program: Program, spawn: Spawn, output: Output, seconds: float) -> Task[None]:
    if not program.build:
        return
    process = spawn(program.build, output)
    try:
        process.hang_up()
        ended = yield from process.read_to_exit(perf_counter() + seconds, as_output=True)
    finally:
        process.stop()
    messages = process.stderr_tail.decode(errors="replace")
    if ended is None:
        cause = f"its build took over {seconds:g} s (the setting start_timeout)"
        raise BotError("timeout", cause, messages)
    if process.child.returncode:
        raise BotError("crash", f"its build {process.ending}", messages)
