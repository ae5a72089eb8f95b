"""Does the imports of a bot process once, and then forks a new one for each seat. Linux only.

No bot's code runs in the fork server, and it reads nothing about any seat, so nothing can pass
from one bot to the next. `process/fork_client.py` is the other end.

A request is one packet, `fork` or `fork preloaded`, with four file descriptors: a socket and the
three pipes of the bot process. The server forks a reaper, which is the parent of the bot process.
The reaper reads a folder, an environment and the cores to use from the socket. It then writes two
lines to it: the ids of the bot process and of itself, and later the return code and CPU seconds.
"""

import contextlib
import ctypes
import gc
import marshal
import os
import resource
import signal
import socket
import sys

from arena.transports.process import cleanup
from arena.transports.python.default_driver import find_driver, preload
from arena.transports.python.subprocess_main import BotProcess

assert sys.platform == "linux"

_PR_SET_CHILD_SUBREAPER = 36


def main() -> None:
    driver = sys.argv[2]
    find_driver(driver)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the kernel then removes reapers that end
    with socket.socket(fileno=int(sys.argv[1])) as requests:
        channel, *pipes = _fork_on_request(requests, driver)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _fork_bot_process(socket.socket(fileno=channel), pipes)
    BotProcess().serve()


def _fork_on_request(requests: socket.socket, driver: str) -> list[int]:
    """Returns only in a reaper, with the file descriptors of its request."""
    while True:
        request, descriptors, _, _ = socket.recv_fds(requests, 64, 4)
        if not request:
            sys.exit()
        if request == b"fork preloaded":
            preload(driver)
        sys.stdout.flush()
        gc.freeze()  # as Python's manual advises before a fork, so that memory stays shared
        with contextlib.suppress(OSError):  # without an answer, the arena starts Python itself
            if not os.fork():
                return descriptors
        for descriptor in descriptors:
            os.close(descriptor)


def _fork_bot_process(channel: socket.socket, pipes: list[int]) -> None:
    """Returns only in the bot process, which then looks like a newly started one."""
    with channel.makefile("rb") as request:
        folder, environment, cores = marshal.loads(request.read())
    os.setsid()
    os.chdir(folder)
    if cores != os.sched_getaffinity(0):  # a sandbox forbids the call
        os.sched_setaffinity(0, cores)
    # The cleanup finds a process by the environment that it started with, and a fork shows the
    # server's. So the reaper adopts every process that leaves the bot, and ends it later.
    if ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0))):
        os._exit(1)
    if bot := os.fork():
        try:
            for pipe in pipes:
                os.close(pipe)
            _reap(bot, channel)
        finally:
            os._exit(0)
    channel.close()
    os.setsid()
    for number, pipe in enumerate(pipes):
        os.dup2(pipe, number)
        os.close(pipe)
    for name in os.environ.keys() - environment.keys() - {"LC_CTYPE"}:  # Python may set that one
        del os.environ[name]
    os.environ.update(environment)


def _reap(bot: int, channel: socket.socket) -> None:
    """Wait for the bot process, end what it leaves behind, and report how it ended."""
    with contextlib.suppress(OSError):  # the arena may have been killed
        channel.sendall(b"%d %d\n" % (bot, os.getpid()))
    while (ended := os.waitpid(-1, 0))[0] != bot:
        pass
    with contextlib.suppress(ChildProcessError):  # raised once no child is left
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                cleanup.kill(cleanup.descendants(os.getpid()))
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    code, seconds = os.waitstatus_to_exitcode(ended[1]), usage.ru_utime + usage.ru_stime
    channel.sendall(f"{code} {seconds}\n".encode())


if __name__ == "__main__":
    main()
