"""The temporary folder of one match, and its processes. They all end with the match."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

from arena.core.errors import BotError
from arena.core.tasks import Task, gather, run_blocking
from arena.transports.process import cleanup, os_compat
from arena.transports.process.child import Process, python_command
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.copy_bot import MATCH_PREFIX

# A bot has this long to write out its files after its input has closed.
_EXIT_SECONDS = 0.3


class MatchDir:
    def __init__(self, sandbox: SandboxLimits | None = None) -> None:
        self.sandbox = sandbox
        os_compat.allow_open_files(1024)
        self.folder = Path(tempfile.gettempdir()).resolve() / (MATCH_PREFIX + os.urandom(8).hex())
        self._processes: set[Process] = set()
        self.on_close = contextlib.ExitStack()  # closed after the processes have been stopped
        self._cleanup = subprocess.Popen(
            [*os_compat.START_WHEN_INPUT_ENDS, *python_command(cleanup.__name__), str(self.folder)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **os_compat.OWN_GROUP,
        )
        try:
            self.folder.mkdir(0o700)  # only now, so that a kill at any moment leaves no folder
        except OSError:
            with self._cleanup:
                self._cleanup.kill()
            raise

    def add(self, process: Process) -> None:
        """The process must call `forget` when it is stopped."""
        self._processes.add(process)
        process.rivals = lambda: self._processes - {process}
        self._write_pid(process.child.pid)

    def forget(self, process: Process) -> None:
        self._processes.discard(process)
        self._write_pid(-process.child.pid)

    def close(self) -> None:
        assert self._cleanup.stdin
        with self._cleanup.stdin:  # if this is interrupted, the cleanup process takes over
            running = list(self._processes)
            # Listed first: once a parent has exited, its children cannot be told from others.
            relatives = cleanup.families(process.child.pid for process in running)
            run_blocking(gather({process: _let_exit(process) for process in running}, len(running)))
            cleanup.kill(relatives)
            for process in running:
                process.stop()
            self.on_close.close()
            cleanup.remove_match(self.folder)
            self._cleanup.kill()
        self._cleanup.wait()

    def _write_pid(self, pid: int) -> None:
        # The folder is gone if the cleanup process has taken over.
        with contextlib.suppress(OSError), (self.folder / cleanup.PID_FILE).open("ab") as file:
            file.write(b"%d\n" % pid)


def _let_exit(process: Process) -> Task[None]:
    process.hang_up()
    with contextlib.suppress(BotError):
        yield from process.read_to_exit(perf_counter() + _EXIT_SECONDS)
