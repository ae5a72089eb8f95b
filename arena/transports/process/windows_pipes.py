"""Makes a pipe look like a socket, for Windows, where only sockets can be waited for."""

import contextlib
import socket
import threading
from io import RawIOBase
from typing import IO, Literal

_CHUNK = 65536


def bridge(pipe: IO[bytes]) -> RawIOBase:
    """A non-blocking file that a thread copies to or from the unbuffered `pipe`."""
    near, far = socket.socketpair()
    mode: Literal["rb", "wb"] = "rb" if pipe.readable() else "wb"  # before the thread can close it
    threading.Thread(target=_copy, args=(pipe, far), daemon=True).start()
    with near:  # the file keeps the socket open
        near.setblocking(False)
        return near.makefile(mode, buffering=0)


def _copy(pipe: IO[bytes], far: socket.socket) -> None:
    with contextlib.suppress(OSError), pipe, far:
        if pipe.readable():
            while data := pipe.read(_CHUNK):
                far.sendall(data)
        else:
            while data := far.recv(_CHUNK):
                while data:
                    data = data[pipe.write(data) :]
