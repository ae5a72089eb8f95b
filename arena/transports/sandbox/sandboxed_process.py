"""A process in a seat's sandbox. The supervisor starts it, and reports how it ended."""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence

from arena.core.errors import BotError
from arena.core.transport import Output
from arena.transports.process import os_compat
from arena.transports.process.child import Process, launch_error, not_installed
from arena.transports.process.cpu_usage import CpuUsage, measure
from arena.transports.sandbox.bwrap import FOLDER
from arena.transports.sandbox.seat_sandbox import SeatSandbox


class SandboxedProcess(Process):
    def __init__(
        self,
        command: Sequence[str],
        output: Output,
        sandbox: SeatSandbox,
        environment: Mapping[str, str],
        on_stop: Callable[[Process], None],
        port: int,
    ) -> None:
        self._sandbox = sandbox
        self._port = port
        self._passed_limit = ""
        super().__init__(command, output, sandbox.folder, environment, on_stop)
        if self._new_listener:
            self.listener = self._new_listener
            self.listener.setblocking(False)
        if self._launch_errno:
            self.stop()
            program, error = (
                command[0],
                OSError(self._launch_errno, os.strerror(self._launch_errno)),
            )
            is_own = os.path.lexists(sandbox.folder / program.removeprefix(f"{FOLDER}/"))
            if isinstance(error, FileNotFoundError) and not is_own:
                if os.sep not in program and shutil.which(program):
                    problem = "it is installed in a place that the sandbox does not show"
                    remedy = "Install it in /usr/local, or with conda."
                    raise BotError("crash", f"cannot run {program}: {problem}. {remedy}")
                raise not_installed(program)
            raise launch_error(program, error)

    @property
    def ending(self) -> str:
        limits = self._sandbox.limits
        if self._passed_limit == "memory":
            return f"used more than {limits.memory_mb} MB of memory"
        if self._passed_limit == "disk":
            return f"wrote more than {limits.disk_mb} MB of files"
        return super().ending

    @property
    def was_killed(self) -> bool:
        return bool(self._passed_limit) or super().was_killed

    def stop(self) -> None:
        super().stop()
        if self.listener:
            self.listener.close()

    def _launch(
        self, command: Sequence[str], environment: Mapping[str, str] | None
    ) -> os_compat.Child:
        try:
            started = self._sandbox.start(command, environment or {}, self._port)
        except OSError as error:
            raise launch_error(command[0], error) from None
        child, self._new_listener, self._launch_errno = started
        return child

    def _measure(self) -> CpuUsage:
        usage = measure(self._sandbox.supervisor, is_helper=True)
        return usage._replace(seconds=max(0.0, usage.seconds - self._sandbox.cpu_seconds))

    def _kill(self) -> None:
        if self.child.returncode is None:
            self._sandbox.stop_program()

    def _reap(self, *, wait: bool = False) -> bool:
        if self.child.returncode is None and (ending := self._sandbox.ending(wait=wait)):
            self.child.returncode, self.cpu_seconds, self._passed_limit = ending
        return self.child.returncode is not None
