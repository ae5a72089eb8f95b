"""Runs the build command of a program's bot.yaml."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.tasks import Task
from arena.core.transport import Output
from arena.transports.process.bot_clock import wait_for_bot
from arena.transports.process.child import Process


class Spawner(Protocol):
    """Starts a bot's processes. It is usually a `SeatDir`."""

    def spawn(
        self, command: Sequence[str], output: Output, *, is_build: bool = False
    ) -> Process: ...


def build(program: Program, spawner: Spawner, output: Output, seconds: float) -> Task[None]:
    if not program.build:
        return
    process = spawner.spawn(program.build, output, is_build=True)
    try:
        process.hang_up()
        read = partial(process.read_to_exit, as_output=True)
        ended = yield from wait_for_bot(process, read, seconds)
    finally:
        process.stop()
    messages = process.stderr_tail.decode(errors="replace")
    if ended is None:
        cause = f"its build took over {seconds:g} s (the setting start_timeout)"
        raise BotError("timeout", cause, messages)
    if process.child.returncode:
        raise BotError("crash", f"its build {process.ending}", messages)
