"""What the benchmarks share: the bare round trips, a timed command, and a server."""

import contextlib
import os
import re
import shlex
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from time import perf_counter, sleep

import psutil

from arena.core.errors import InputError
from arena.transports.net.connection import LOOPBACK

ARENA = (sys.executable, "-m", "arena")

_ECHO = "import os\nwhile data := os.read(0, 4096): os.write(1, data)"
_TCP_ECHO = """
import socket, sys
peer = socket.create_connection((sys.argv[1], int(sys.argv[2])))
while data := peer.recv(4096): peer.sendall(data)
"""


def run_command(command: str | Sequence[object], *, keep_output: bool = True) -> tuple[float, str]:
    """The seconds that it takes, and what it prints. A string goes to the shell."""
    words = command if isinstance(command, str) else list(map(str, command))
    started = perf_counter()
    try:
        done = subprocess.run(
            words,
            shell=isinstance(words, str),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"cannot be run: {error.strerror}.", words[0]) from None
    seconds = perf_counter() - started
    if done.returncode:
        shown = words if isinstance(words, str) else shlex.join(words)
        raise InputError(f"`{shown}` ended with status {done.returncode}.\n{done.stderr[-2000:]}")
    return seconds, done.stdout


def bare_round_trip(processes: int, rounds: int = 5000) -> float:
    """Seconds per request and reply with echo processes, which are all asked and then all read."""
    command = [sys.executable, "-c", _ECHO]
    children = [
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for _ in range(processes)
    ]
    pipes = [(c.stdin.fileno(), c.stdout.fileno()) for c in children if c.stdin and c.stdout]
    started = 0.0
    for number in range(rounds + 1):
        if number == 1:  # the first round waited for the interpreters
            started = perf_counter()
        for request, _ in pipes:
            os.write(request, b"ping\n")
        for _, reply in pipes:
            os.read(reply, 4096)
    seconds = perf_counter() - started
    for child in children:
        child.communicate()
    return seconds / (rounds * processes)


def bare_tcp_round_trip(rounds: int = 2000) -> float:
    """Seconds per request and reply with one echo process, over the loopback interface."""
    with socket.create_server((LOOPBACK, 0)) as listener:
        port = str(listener.getsockname()[1])
        child = subprocess.Popen([sys.executable, "-c", _TCP_ECHO, LOOPBACK, port])
        peer, _ = listener.accept()
    with child, peer:
        started = perf_counter()
        for _ in range(rounds):
            peer.sendall(b"ping\n")
            peer.recv(4096)
        return (perf_counter() - started) / rounds


@contextlib.contextmanager
def served(game: str, folder: Path, *options: str) -> Iterator[tuple[int, psutil.Process]]:
    """`arena serve` on a free port: that port, and the process."""
    log = folder / "server.log"
    command = [*ARENA, "serve", game, "--port", "0", *options]
    with log.open("wb") as output, subprocess.Popen(command, cwd=folder, stdout=output) as child:
        try:
            while not (announced := re.search(rb"Serving .* port (\d+)\.", log.read_bytes())):
                assert child.poll() is None
                sleep(0.05)
            yield int(announced[1]), psutil.Process(child.pid)
        finally:
            child.terminate()
