"""A process that has done a worker's imports, and forks a fresh worker for each seat. Linux only.

No bot's code runs in it and it reads nothing about any seat, so nothing passes between workers.
A request is one packet, and its first descriptor is a socket for the answer:

    fork [warm]   with the worker's three pipes, and its warden's socket if it has one. The fork
                  reads its order, and once it stands answers with its id and a pidfd
    reap PID      of a fork that has ended. The answer is its return code and CPU seconds
"""

import atexit
import contextlib
import ctypes
import functools
import gc
import importlib
import io
import marshal
import os
import socket
import sys

import msgspec

from arena.transports.process.cleanup import MATCH_ENV_VAR
from arena.transports.python.default_driver import find_driver, preload
from arena.transports.python.messages import Load
from arena.transports.python.subprocess_main import Worker
from arena.transports.sandbox import partition

assert sys.platform == "linux"

_PIDFD_OPEN = 434  # not every build of Python has os.pidfd_open


def main() -> None:
    driver = sys.argv[2]
    _rehearse(driver)
    mark = _first_mark()
    _freeze()
    with socket.socket(fileno=int(sys.argv[1])) as requests:
        descriptors = _fork_on_request(requests, driver)
    _settle(descriptors, mark)
    inherited = len(sys.modules)
    Worker().serve()
    _leave(inherited)


def _rehearse(driver: str) -> None:
    """What every worker does first, and leaves cached."""
    for kind in (Load, find_driver(driver).request_type):
        msgspec.json.Decoder(kind)
    for module in ("arena.core.files.text_reader", "tokenize"):  # to read the bot's source
        importlib.import_module(module)


def _fork_on_request(requests: socket.socket, driver: str) -> list[int]:
    """Returns only in a fork, with the descriptors of its request."""
    while True:
        request, descriptors, _, _ = socket.recv_fds(requests, 64, 5)
        match request.split():
            case [b"fork", *warm]:
                if warm:
                    _warm_up(driver)
                with contextlib.suppress(OSError):  # without an answer, the arena starts a worker
                    if not os.fork():
                        return descriptors
            case [b"reap", pid]:
                with contextlib.suppress(OSError):
                    _, status, usage = os.wait4(int(pid), 0)
                    code, cpu = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
                    os.write(descriptors[0], f"{code} {cpu}".encode())
            case _:
                os._exit(0)
        for descriptor in descriptors:
            os.close(descriptor)


@functools.cache
def _warm_up(driver: str) -> None:
    preload(driver)
    _freeze()


def _freeze() -> None:
    sys.stdout.flush()
    gc.freeze()  # or each worker's collector would touch, and so copy, all of this memory


def _settle(descriptors: list[int], mark: "ctypes.Array[ctypes.c_char]") -> None:
    """Become what a newly started worker would be."""
    os.setsid()
    for number, pipe in enumerate(descriptors[1:4]):
        os.dup2(pipe, number)
        os.close(pipe)
    with socket.socket(fileno=descriptors[0]) as channel:
        with channel.makefile("rb") as order:
            folder, environment, terms = marshal.loads(order.read())
        mark.value = environment[MATCH_ENV_VAR].encode()
        for name in os.environ.keys() - environment.keys() - {"LC_CTYPE"}:  # Python may set that
            del os.environ[name]
        os.environ.update(environment.items() - os.environ.items())
        pid = os.getpid()
        pidfd = partition.call("syscall", _PIDFD_OPEN, pid, 0)
        if terms:
            partition.enter(*terms[:3])
        else:
            os.chdir(folder)
        socket.send_fds(channel, [b"%d" % pid], [pidfd])
        os.close(pidfd)
    if terms:
        partition.start_bot(descriptors[4], *terms[2:])


def _leave(inherited: int) -> None:
    """As Python does, but without taking the `inherited` modules apart, which outlasts a start."""
    if threading := sys.modules.get("threading"):
        threading._shutdown()  # these two are how multiprocessing ends a fork
    atexit._run_exitfuncs()
    if _has_open_files():
        return  # then Python must, to close them in its own order
    while len(sys.modules) > inherited:
        sys.modules.popitem()
    gc.collect()
    for printer in (sys.stdout, sys.stderr):
        with contextlib.suppress(Exception):
            printer.flush()
    partition.call("fflush", None)
    os._exit(0)


def _has_open_files() -> bool:
    """Of a kind that may hold back what was written. The template's are frozen, and so unlisted."""
    everything = gc.get_objects()
    kinds = set(map(type, everything)) - {io.FileIO, io.BufferedReader}
    kinds = {kind for kind in kinds if issubclass(kind, io.IOBase)}
    with contextlib.suppress(Exception):  # the bot's own kinds may do anything
        return not all(file.closed for file in everything if type(file) in kinds)
    return True


def _first_mark() -> "ctypes.Array[ctypes.c_char]":
    """The janitor sees the environment that a process began with, so that is what must change."""
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_void_p
    return (ctypes.c_char * len(os.environ[MATCH_ENV_VAR])).from_address(
        getenv(MATCH_ENV_VAR.encode())
    )


if __name__ == "__main__":
    main()
