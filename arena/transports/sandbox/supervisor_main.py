"""Process 1 of a sandbox: starts the bot under its limits, and watches its memory.

It runs as a script, with the standard library alone. Its first argument is its setup as JSON, and
the others are the bot's command. When it exits, the kernel ends every other process of the sandbox.
It sends these messages to the arena, each in a packet of its own:

    here               from the bot's process, which shows its id, with the listener if any
    started ERRNO      0 if the bot's program runs
    ended CODE CPU     CODE is a return code, or `memory`
"""

import ctypes
import errno
import json
import os
import resource
import signal
import socket
import sys
from types import SimpleNamespace

assert sys.platform == "linux"

_RESET_SIGNALS = (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ)  # Python changes their handlers
_CLONE_NEWUSER = 0x10000000
_POLL_SECONDS = 0.05
_MB = 1024 * 1024


def main(setup: SimpleNamespace, command: list[str]) -> None:
    channel = socket.socket(fileno=setup.channel)
    channel.set_inheritable(False)
    if not channel.recv(1):
        return
    # Process 1 gets only the signals that it has a handler for, so now a bot can send it none.
    for number in _RESET_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
    _raise_oom_score()
    failure, report_failure = os.pipe()  # closes without a message if the bot's program starts
    if not (bot := os.fork()):
        _drop_privileges(setup.user)
        _limit(setup.processes, setup.file_mb)
        os.setsid()  # a signal to its own group must not reach bubblewrap
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
        listeners = [socket.create_server(("127.0.0.1", setup.port))] if setup.port else []
        socket.send_fds(channel, [b"here"], [listener.fileno() for listener in listeners])
        os.write(report_failure, b"%d" % _exec(setup.folder, command))
        os._exit(1)
    os.close(report_failure)
    channel.send(b"started %d" % int(os.read(failure, 16) or 0))
    ending = _watch(bot, setup.memory_mb * _MB)
    channel.send(f"ended {ending} {sum(os.times()[2:4])}".encode())


def _raise_oom_score() -> None:
    """If the machine runs out of memory all the same, the kernel kills a bot and not the arena."""
    with open("/proc/self/oom_score_adj", "w") as file:
        file.write("1000")


def _drop_privileges(user: int | None) -> None:
    if user:  # the kernel does not limit root's processes
        os.setgroups([])
        os.setgid(user)
        os.setuid(user)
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


def _exec(folder: str, command: list[str]) -> int:
    """Returns only if that fails, with the reason. A bare name may be in the bot's folder."""
    try:
        os.chdir(folder)  # which the bot may have locked in an earlier call
        os.environ["PWD"] = folder  # bubblewrap has put its own there
        try:
            os.execvp(command[0], command)
        except FileNotFoundError:
            os.execv(command[0], command)
    except OSError as error:
        return error.errno or errno.ENOEXEC


def _watch(bot: int, most_bytes: int) -> str:
    """A limit on address space would be simpler, but Java and node reserve gigabytes unused."""
    while True:
        signal.sigtimedwait([signal.SIGCHLD], _POLL_SECONDS)
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            if ended[0] == bot:
                return str(os.waitstatus_to_exitcode(ended[1]))
        pids = [name for name in os.listdir("/proc") if name.isdigit() and name != "1"]
        if sum(map(_memory_of, pids)) + _memory_in_files() > most_bytes:
            return "memory"


def _memory_of(pid: str) -> int:
    try:
        for thread in os.listdir(f"/proc/{pid}/task"):  # the first may have exited
            with open(f"/proc/{pid}/task/{thread}/status", "rb") as status:
                rows = [row for row in status if row.startswith((b"RssAn", b"RssSh", b"VmSwap"))]
            if rows:
                return 1024 * sum(int(row.split()[1]) for row in rows)
    except (FileNotFoundError, ProcessLookupError):
        pass
    return 0


def _memory_in_files() -> int:
    """/tmp is in memory only where it is not the seat's scratch folder."""
    places = ["/dev/shm"]
    if not os.path.samefile("/tmp", os.environ["TMPDIR"]):
        places.append("/tmp")
    return sum((use.f_blocks - use.f_bfree) * use.f_frsize for use in map(os.statvfs, places))


if __name__ == "__main__":
    main(SimpleNamespace(**json.loads(sys.argv[1])), sys.argv[2:])
