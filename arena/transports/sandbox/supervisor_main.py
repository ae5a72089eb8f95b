"""Process 1 of a sandbox: starts the bot under its limits, and watches its memory.

It runs as a script, with the standard library alone, or in a fork (`partition.py`). When it exits,
the kernel ends every other process of the sandbox. Its messages to the arena, one to a packet:

    here               from the bot's process, which shows its id, with the listener if any
    started ERRNO      0 if the bot's program runs
    ended CODE CPU     CODE is a return code, or `memory`
"""

import ctypes
import errno
import os
import resource
import signal
import socket
import sys

assert sys.platform == "linux"

RESET_SIGNALS = (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ)  # those that Python sets

_CLONE_NEWUSER = 0x10000000
_LOOK_UP_SECONDS = 0.05
_MB = 1024 * 1024


def main() -> None:
    report_failure = guard(*map(int, sys.argv[1:7]))
    folder, *command = sys.argv[7:]
    os.write(report_failure, b"%d" % _become(folder, command))
    os._exit(1)


def guard(number: int, user: int, port: int, memory_mb: int, processes: int, file_mb: int) -> int:
    """Returns only in the bot's process, with a pipe. It counts as started once that closes."""
    channel = socket.socket(fileno=number)
    if not channel.recv(1):
        os._exit(0)
    # Process 1 gets only the signals that it has a handler for, so now a bot can send it none.
    for handled in RESET_SIGNALS:
        signal.signal(handled, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])
    _volunteer_for_oom()
    failure, report_failure = os.pipe()
    if not (bot := os.fork()):
        _give_up_rights(user)
        _limit(processes, file_mb)
        os.setsid()  # a signal to its own group must not reach bubblewrap
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
        listeners = [socket.create_server(("127.0.0.1", port))] if port else []
        socket.send_fds(channel, [b"here"], [listener.fileno() for listener in listeners])
        for own in (channel, *listeners):
            own.close()
        os.close(failure)
        return report_failure
    os.close(report_failure)
    channel.send(b"started %d" % int(os.read(failure, 16) or 0))
    ending = _watch(bot, memory_mb * _MB)
    channel.send(f"ended {ending} {sum(os.times()[2:4])}".encode())
    os._exit(0)


def _volunteer_for_oom() -> None:
    """If the machine runs out of memory all the same, a bot goes before the arena does."""
    with open("/proc/self/oom_score_adj", "w") as file:
        file.write("1000")


def _give_up_rights(user: int) -> None:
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


def _become(folder: str, command: list[str]) -> int:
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
        signal.sigtimedwait([signal.SIGCHLD], _LOOK_UP_SECONDS)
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
    main()
