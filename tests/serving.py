"""`arena serve` as a real process, and a client that talks to it in lines."""

import contextlib
import re
import signal
import socket
import subprocess
from pathlib import Path

from tests.support import ARENA, eventually

HOST = "127.0.0.1"
PATIENCE = 30  # seconds: only a test that is about to fail waits so long


class LineClient:
    def __init__(self, port):
        self.socket = socket.create_connection((HOST, port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.heard = []
        self._file = self.socket.makefile("rb")

    def send(self, line):
        self.socket.sendall((line if isinstance(line, bytes) else line.encode()) + b"\n")

    def read(self):
        """The next line, or None once the server has closed the connection."""
        try:
            data = self._file.readline()
        except ConnectionError:
            return None
        if not data:
            return None
        self.heard.append(data.decode().removesuffix("\n"))
        return self.heard[-1]

    def ask(self, line):
        self.send(line)
        return self.read()

    def until(self, *starts):
        """The lines up to and including the first with one of these starts."""
        lines = []
        while not (lines and lines[-1].startswith(starts)):
            lines.append(self.read())
            assert lines[-1] is not None, f"closed before {starts}, after {self.heard[-5:]}"
        return lines

    def rest(self):
        """The lines up to the end of the connection."""
        return list(iter(self.read, None))

    def close(self):
        self._file.close()
        self.socket.close()


class Served:
    def __init__(self, process, log):
        self.process = process
        self.clients = []
        self._log = log

    @property
    def output(self):
        """All that the server has printed so far, on either stream."""
        return self._log.read_text("utf-8", "replace")

    @property
    def port(self):
        """The first port that the server announces."""

        def announced():
            found = re.search(r"Serving \S+ on \S+ port (\d+)\.", self.output)
            assert found or self.process.poll() is None, self.output
            return found

        return int(eventually(announced, PATIENCE)[1])

    def connect(self, client=LineClient, port=None):
        self.clients.append(client(port or self.port))
        return self.clients[-1]

    def hang_up(self):
        while self.clients:
            self.clients.pop().close()

    def interrupt(self):
        """Ctrl-C, on POSIX only."""
        self.process.send_signal(signal.SIGINT)


@contextlib.contextmanager
def serve(game, *words, folder="."):
    """A server on a free port, working in `folder`. It must not print a traceback."""
    log = Path(folder).resolve() / "server.log"
    command = [*ARENA, "serve", game, "--port", "0", *map(str, words)]
    # A file, because a pipe that nobody reads would stall the server.
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    server = Served(process, log)
    try:
        yield server
    finally:
        server.hang_up()
        process.terminate()
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()
    assert "Traceback" not in server.output, server.output
