"""Connects a program in a sandbox, which has no network, to one server outside."""

import contextlib
import socket
import threading

_CHUNK = 65536


def relay_next_client(listener: socket.socket, server: tuple[str, int]) -> bool:
    """If a client is waiting, copy its bytes to and from `server` until one side closes."""
    try:
        client, _ = listener.accept()
    except BlockingIOError:
        return False
    client.setblocking(True)
    threading.Thread(target=_relay, args=(client, server), daemon=True).start()
    return True


def _relay(client: socket.socket, address: tuple[str, int]) -> None:
    with contextlib.suppress(OSError), client, socket.create_connection(address) as server:
        for side in (client, server):
            side.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        to_server = threading.Thread(target=_copy, args=(client, server), daemon=True)
        to_server.start()
        _copy(server, client)
        to_server.join()


def _copy(source: socket.socket, target: socket.socket) -> None:
    with contextlib.suppress(OSError):
        while data := source.recv(_CHUNK):
            target.sendall(data)
    with contextlib.suppress(OSError):
        target.shutdown(socket.SHUT_WR)
