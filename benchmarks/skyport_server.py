"""Skyport's turns per second, with two TCP clients and with two Python bots."""

import json
import selectors
import socket
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

from arena.transports.net.connection import LOOPBACK
from benchmarks.bench import Bench
from benchmarks.figure import Figure, Reference
from benchmarks.matches import plan, time_match
from benchmarks.measure import bare_round_trip, bare_tcp_round_trip, served

_SIZE = 16
_TCP_ROUNDS = 300
_PYTHON_ROUNDS = 3000
_TIMEOUT_SECONDS = 120


def figures(bench: Bench) -> Iterator[Figure]:
    over_tcp = partial(_per_tcp_turn, bench.scratch, bench.sized(_TCP_ROUNDS, least=2))
    bare, turn = bench.medians(bare_tcp_round_trip, over_tcp)
    what = "Skyport, two clients, default pause"
    yield Figure(f"{what}: turns", 1 / turn, "/s")
    yield Figure(f"{what}: a turn", turn, "µs", Reference("TCP round trip", bare))

    over_pipes = partial(_per_python_turn, bench.scratch, bench.sized(_PYTHON_ROUNDS))
    bare, turn = bench.medians(partial(bare_round_trip, 1), over_pipes)
    what = "Skyport, two `random` bots in their own processes"
    yield Figure(f"{what}: turns", 1 / turn, "/s")
    yield Figure(f"{what}: a turn", turn, "µs", Reference("pipe round trip", bare))


def _grass_map() -> str:
    """Grass, with a spawn at the top and one at the bottom."""
    widths = [*range(2, _SIZE), *range(_SIZE, 1, -1)]
    rows = "\n".join(["S", *("G " * width for width in widths), "S"])
    return f"players 2\nsize {_SIZE}\ndescription meadow\n{rows}\n"


def _lines(*messages: dict[str, object]) -> bytes:
    return "".join(f"{json.dumps(message)}\n" for message in messages).encode()


def _action(kind: str, direction: str) -> dict[str, object]:
    return {"message": "action", "type": kind, "direction": direction}


class _Client:
    """Leaves its spawn, and then moves up, moves down and fires in every turn, with no `done`."""

    _USUAL_TURN = _lines(
        _action("move", "up"), _action("move", "down"), _action("laser", "left-up")
    )

    def __init__(self, port: int, name: str) -> None:
        self.socket = socket.create_connection((LOOPBACK, port), _TIMEOUT_SECONDS)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.turn_starts: list[float] = []
        self.broadcasts = 0
        self._name = name
        self._partial = b""
        self.socket.sendall(
            _lines(
                {"message": "connect", "revision": 1, "name": name},
                {"message": "loadout", "primary-weapon": "laser", "secondary-weapon": "mortar"},
            )
        )

    def read_and_answer(self) -> bool:
        """Handle the lines that have arrived. Return False once the game is over."""
        data = self.socket.recv(1 << 16)
        *lines, self._partial = (self._partial + data).split(b"\n")
        for message in map(json.loads, lines):
            self.broadcasts += "from" in message
            if message.get("turn"):
                self.turn_starts.append(perf_counter())
                if (mover := message["players"][0])["name"] == self._name:
                    self.socket.sendall(self._answer(message["turn"], mover["position"]))
        return bool(data)

    def _answer(self, turn: int, position: str) -> bytes:
        if turn > 2:
            return self._USUAL_TURN
        return 3 * _lines(_action("move", "down" if position == "0, 0" else "up"))


def _per_tcp_turn(scratch: Path, rounds: int) -> float:
    """Return the mean seconds per turn, from the first gamestate to the last."""
    (scratch / "meadow.skyportmap").write_text(_grass_map())
    options = ("--map", "meadow.skyportmap", "--rounds", str(rounds))
    with served("skyport", scratch, *options) as (port, _), selectors.DefaultSelector() as selector:
        ada, bob = _Client(port, "ada"), _Client(port, "bob")
        for client in (ada, bob):
            selector.register(client.socket, selectors.EVENT_READ, client)
        while selector.get_map():
            ready = selector.select(_TIMEOUT_SECONDS)
            assert ready, "the server fell silent"
            for key, _events in ready:
                if not key.data.read_and_answer():
                    selector.unregister(key.fileobj)
                    key.data.socket.close()
    starts = ada.turn_starts
    assert len(starts) == 2 * rounds and ada.broadcasts == 3 * len(starts)
    return (starts[-1] - starts[0]) / (len(starts) - 1)


def _per_python_turn(scratch: Path, rounds: int) -> float:
    planned = plan("skyport", 2 * ["random"], {"rounds": rounds})
    timing = time_match(planned, scratch / "match.arena", in_process=False)
    return timing.rounds / timing.decisions
