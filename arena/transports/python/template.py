"""A process that has done a worker's imports, and forks a fresh worker for each request.

No bot's code ever runs in it, so nothing passes from one worker to the next. Linux only.

A request is one packet with four descriptors: the worker's three pipes, and a channel. On that
the worker reads its folder and environment, and the template writes two lines:

    PID          once it has forked
    CODE CPU     once the worker has ended
"""

import contextlib
import ctypes
import gc
import marshal
import os
import select
import signal
import socket
import sys

from arena.transports.janitor import MARK
from arena.transports.python.plain import find_driver
from arena.transports.python.worker import Worker

assert sys.platform == "linux"


def _fork_on_request(requests: socket.socket) -> list[int]:
    """Returns only in a worker, with the descriptors of its request."""
    channels: dict[int, int] = {}
    woken, wake = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(wake)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    poll = select.poll()
    poll.register(requests, select.POLLIN)
    poll.register(woken, select.POLLIN)
    while True:
        if woken in dict(poll.poll()):
            os.read(woken, 4096)
            _report_ends(channels)
            continue
        asked, descriptors, _, _ = socket.recv_fds(requests, 1, 4)
        if not asked:
            os._exit(0)
        if not (pid := os.fork()):
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            signal.set_wakeup_fd(-1)
            for descriptor in (requests.detach(), woken, wake, *channels.values()):
                os.close(descriptor)
            return descriptors
        *pipes, channels[pid] = descriptors
        for pipe in pipes:
            os.close(pipe)
        _tell(channels[pid], str(pid))


def _report_ends(channels: dict[int, int]) -> None:
    while channels:
        pid, status, usage = os.wait4(-1, os.WNOHANG)
        if not pid:
            return
        if channel := channels.pop(pid, None):
            _tell(channel, f"{os.waitstatus_to_exitcode(status)} {usage.ru_utime + usage.ru_stime}")
            os.close(channel)


def _tell(channel: int, line: str) -> None:
    with contextlib.suppress(ConnectionError):
        os.write(channel, f"{line}\n".encode())


def _settle(descriptors: list[int], mark: "ctypes.Array[ctypes.c_char]") -> None:
    """Become what a newly started worker would be."""
    os.setsid()
    *pipes, channel = descriptors
    for number, pipe in enumerate(pipes):
        os.dup2(pipe, number)
        os.close(pipe)
    with os.fdopen(channel, "rb") as file:
        folder, environment = marshal.loads(file.read())
    os.chdir(folder)
    mark.value = environment[MARK].encode()
    for name in os.environ.keys() - environment.keys() - {"LC_CTYPE"}:  # Python may set that one
        del os.environ[name]
    os.environ.update(environment)


def _first_mark() -> "ctypes.Array[ctypes.c_char]":
    """The janitor sees the environment that a process began with, so that is what must change."""
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_void_p
    return (ctypes.c_char * len(os.environ[MARK])).from_address(getenv(MARK.encode()))


def main() -> None:
    requests = socket.socket(fileno=int(sys.argv[1]))
    find_driver(sys.argv[2])
    mark = _first_mark()
    sys.stdout.flush()
    gc.freeze()  # or each worker's collector would touch, and so copy, all of this memory
    _settle(_fork_on_request(requests), mark)
    Worker().serve()


if __name__ == "__main__":
    main()
