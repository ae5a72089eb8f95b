"""Process 1 of a sandbox: starts the bot's programs, and enforces their limits.

It runs as a script, with the standard library alone. Its argument is its setup as JSON. It exits
when the arena closes the channel, and the kernel then ends every other process of the sandbox.
Each message on the channel is a packet of its own:

    to the arena     ready                  with the bot's folder
    from the arena   JSON                   a program to start, with its three pipes
    to the arena     here                   from the new process, with its listener if it has one
    to the arena     failed REASON          instead of `here`, if the process cannot be confined
    to the arena     started ERRNO          0 if the program runs
    from the arena   stop                   optional
    to the arena     ended CODE CPU [LIMIT] CPU is the sum so far; LIMIT is `memory` or `disk`
"""

import contextlib
import ctypes
import errno
import json
import os
import resource
import select
import signal
import socket
import sys
import time
from types import SimpleNamespace

assert sys.platform == "linux"

_RESET_SIGNALS = (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ)  # Python changes their handlers
_CLONE_NEWUSER = 0x10000000
_SYS_PIDFD_OPEN = 434
_POLL_SECONDS = 0.05
_MB = 1024 * 1024
_BYTES_PER_FILE = 1024  # about what the kernel keeps for an empty file


def main(setup: SimpleNamespace) -> None:
    channel = socket.socket(fileno=setup.channel)
    channel.set_inheritable(False)
    # Process 1 gets only the signals that it has a handler for, so now a bot can send it none.
    for number in _RESET_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    _raise_oom_score()
    if setup.user:  # the kernel does not limit root's processes
        os.setgroups([])
        os.setgid(setup.user)
        os.setuid(setup.user)
    socket.send_fds(channel, [b"ready"], [folder := os.open(setup.folder, os.O_RDONLY)])
    os.close(folder)
    own_bytes = None
    while True:
        request, pipes, _, _ = socket.recv_fds(channel, _MB, 3)
        if not request:
            return
        if request == b"stop":  # the program had ended by itself
            continue
        if own_bytes is None:
            own_bytes = _bytes_in(setup.writable)
        bot = _start(setup, SimpleNamespace(**json.loads(request)), pipes, channel)
        limit = _watch(bot, channel, setup, own_bytes)
        code = _end_all_processes(bot)
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        report = f"ended {1 if limit else code} {usage.ru_utime + usage.ru_stime} {limit}"
        channel.send(report.encode())


def _start(
    setup: SimpleNamespace, request: SimpleNamespace, pipes: list[int], channel: socket.socket
) -> int:
    failure, report_failure = os.pipe()  # closes without a message if the bot's program starts
    if not (bot := os.fork()):
        try:
            for number, pipe in enumerate(pipes):
                os.dup2(pipe, number)
                os.close(pipe)
            _enter_user_namespace()
            _limit(setup.processes, setup.file_mb)
            os.setsid()  # a signal to its own group must not reach bubblewrap
            listeners = [socket.create_server(("127.0.0.1", request.port))] if request.port else []
            socket.send_fds(channel, [b"here"], [listener.fileno() for listener in listeners])
            code = _exec(setup.folder, request.command, request.environment)
            os.write(report_failure, b"%d" % code)
        except OSError as error:
            channel.send(f"failed {error}".encode())
        finally:
            os._exit(1)
    for descriptor in (report_failure, *pipes):
        os.close(descriptor)
    channel.send(b"started %d" % int(os.read(failure, 16) or 0))
    os.close(failure)
    return bot


def _raise_oom_score() -> None:
    """If the machine runs out of memory all the same, the kernel kills a bot and not the arena."""
    with open("/proc/self/oom_score_adj", "w") as file:
        file.write("1000")


def _enter_user_namespace() -> None:
    # In a user namespace of its own, the bot's processes are counted apart from all others, and
    # cannot trace this one. As no user is mapped into it, the bot cannot make further namespaces.
    if ctypes.CDLL(None, use_errno=True).unshare(_CLONE_NEWUSER):
        raise OSError(f"cannot make a user namespace: {os.strerror(ctypes.get_errno())}")


def _limit(processes: int, file_mb: int) -> None:
    for kind, most in (
        (resource.RLIMIT_NPROC, processes),
        (resource.RLIMIT_FSIZE, file_mb * _MB),
        (resource.RLIMIT_CORE, 0),
    ):
        hard = resource.getrlimit(kind)[1]
        resource.setrlimit(kind, (most, most) if hard < 0 or most < hard else (hard, hard))


def _exec(folder: str, command: list[str], environment: dict[str, str]) -> int:
    """Returns only if that fails, with the reason. A bare name may be in the bot's folder."""
    try:
        os.chdir(folder)  # which the bot may have locked in an earlier call
        try:
            os.execvpe(command[0], command, environment)
        except FileNotFoundError:
            os.execve(command[0], command, environment)
    except OSError as error:
        return error.errno or errno.ENOEXEC


def _watch(bot: int, channel: socket.socket, setup: SimpleNamespace, own_bytes: int) -> str:
    """Wait until the program ends or must end. Returns the limit that it has passed, if any."""
    ending, pause = _pidfd_open(bot), _POLL_SECONDS
    try:
        while True:
            is_over = select.select([ending, channel.fileno()], [], [], pause)[0]
            if _bytes_in(setup.writable) - own_bytes > setup.disk_mb * _MB:
                return "disk"
            if is_over:
                return ""
            started = time.process_time()
            if _uses_more_memory_than(setup.memory_mb * _MB):
                return "memory"
            pause = max(_POLL_SECONDS, 5 * (time.process_time() - started))
            _reap_orphans(bot)
    finally:
        os.close(ending)


def _pidfd_open(pid: int) -> int:
    """conda's Python is built for older systems, and has no `os.pidfd_open`."""
    if hasattr(os, "pidfd_open"):
        return os.pidfd_open(pid)
    descriptor: int = ctypes.CDLL(None, use_errno=True).syscall(_SYS_PIDFD_OPEN, pid, 0)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return descriptor


def _reap_orphans(bot: int) -> None:
    while (ended := os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)) is not None:
        if ended.si_pid == bot:
            return
        os.waitpid(ended.si_pid, 0)


def _end_all_processes(bot: int) -> int:
    """Returns the return code of `bot`."""
    with contextlib.suppress(ProcessLookupError):
        os.kill(-1, signal.SIGKILL)  # this reaches only the sandbox's own processes
    code = os.waitstatus_to_exitcode(os.waitpid(bot, 0)[1])
    with contextlib.suppress(ChildProcessError):  # raised once no child is left
        while True:
            os.wait()
    return code


def _uses_more_memory_than(most_bytes: int) -> bool:
    """A limit on address space would be simpler, but Java and node reserve gigabytes unused."""
    pids = [name for name in os.listdir("/proc") if name.isdigit() and name != "1"]
    # The first sum counts a shared page once for each process. The second is exact, but slow.
    return all(sum(map(size, pids)) > most_bytes for size in (_all_memory, _share_of_memory))


def _all_memory(pid: str) -> int:
    return _memory_of(pid, "status", b"RssAnon", b"RssShmem", b"VmSwap")


def _share_of_memory(pid: str) -> int:
    try:
        return _memory_of(pid, "smaps_rollup", b"Pss_Anon", b"Pss_Shmem", b"SwapPss")
    except PermissionError:
        return _all_memory(pid)


def _memory_of(pid: str, file: str, *keys: bytes) -> int:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        for thread in os.listdir(f"/proc/{pid}/task"):  # the first may have exited
            with (
                contextlib.suppress(ProcessLookupError),
                open(f"/proc/{pid}/task/{thread}/{file}", "rb") as table,
            ):
                if rows := [row for row in table if row.startswith(keys)]:
                    return 1024 * sum(int(row.split()[1]) for row in rows)
    return 0


def _bytes_in(file_systems: list[str]) -> int:
    """This includes files that were deleted but are still open."""
    return sum(
        (use.f_blocks - use.f_bfree) * use.f_frsize + (use.f_files - use.f_ffree) * _BYTES_PER_FILE
        for use in map(os.statvfs, file_systems)
    )


if __name__ == "__main__":
    with contextlib.suppress(ConnectionError):  # the arena has gone
        main(SimpleNamespace(**json.loads(sys.argv[1])))
