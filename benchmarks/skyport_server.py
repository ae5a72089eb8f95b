"""Skyport's turns a second: two clients over TCP, and two Python bots in their own processes."""

import json
import selectors
import socket
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

import arena
from arena.transports.connection import LOOPBACK
from benchmarks.measure import Figure, bare_round_trip, bare_tcp_round_trip, served

_REPEATS = 5
_SIZE = 16
_TCP_ROUNDS = 300
_PYTHON_ROUNDS = 3000
_PATIENCE = 120


def figures(scratch: Path) -> Iterator[Figure]:
    # Interleaved, so that a busy moment slows the baseline as much as the arena.
    runs = [(bare_tcp_round_trip(), _per_tcp_turn(scratch)) for _ in range(_REPEATS)]
    bare, turn = (median(column) for column in zip(*runs, strict=True))
    yield Figure("bare TCP round trip", 1e6 * bare, "us")
    yield Figure("two instant clients, default pause: turns", 1 / turn, "/s", at_least=250)
    yield Figure("  a turn against the round trip", turn / bare, "x")

    runs = [(bare_round_trip(1), _per_python_turn(scratch)) for _ in range(_REPEATS)]
    bare, turn = (median(column) for column in zip(*runs, strict=True))
    yield Figure("bare pipe round trip", 1e6 * bare, "us")
    yield Figure("two `random` bots in their own processes: turns", 1 / turn, "/s", at_least=3000)
    yield Figure("  a turn against the round trip", turn / bare, "x")


def _meadow() -> str:
    """Grass, with a spawn at the top and one at the bottom."""
    widths = [*range(2, _SIZE), *range(_SIZE, 1, -1)]
    rows = "\n".join(["S", *("G " * width for width in widths), "S"])
    return f"players 2\nsize {_SIZE}\ndescription meadow\n{rows}\n"


def _lines(*messages: dict[str, object]) -> bytes:
    return "".join(f"{json.dumps(message)}\n" for message in messages).encode()


def _action(kind: str, direction: str) -> dict[str, object]:
    return {"message": "action", "type": kind, "direction": direction}


class _Client:
    """Leaves its spawn, then paces and fires: three valid actions in every turn, and no `done`."""

    _PACE = _lines(_action("move", "up"), _action("move", "down"), _action("laser", "left-up"))

    def __init__(self, port: int, name: str) -> None:
        self.socket = socket.create_connection((LOOPBACK, port), _PATIENCE)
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

    def react(self) -> bool:
        """False once the game is over."""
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
            return self._PACE
        return 3 * _lines(_action("move", "down" if position == "0, 0" else "up"))


def _per_tcp_turn(scratch: Path) -> float:
    """From the first turn's gamestate to the last one's."""
    (scratch / "meadow.skyportmap").write_text(_meadow())
    options = ("--map", "meadow.skyportmap", "--rounds", str(_TCP_ROUNDS))
    with served("skyport", scratch, *options) as (port, _), selectors.DefaultSelector() as selector:
        ada, bob = _Client(port, "ada"), _Client(port, "bob")
        for client in (ada, bob):
            selector.register(client.socket, selectors.EVENT_READ, client)
        while selector.get_map():
            ready = selector.select(_PATIENCE)
            assert ready, "the server fell silent"
            for key, _events in ready:
                if not key.data.react():
                    selector.unregister(key.fileobj)
                    key.data.socket.close()
    starts = ada.turn_starts
    assert len(starts) == 2 * _TCP_ROUNDS and ada.broadcasts == 3 * len(starts)
    return (starts[-1] - starts[0]) / (len(starts) - 1)


def _per_python_turn(scratch: Path) -> float:
    """Everything counts, rules and replay too, but for what a one-round match costs as well."""

    def play(rounds: int) -> tuple[float, int]:
        started = perf_counter()
        replay = scratch / "match.arena"
        result = arena.run("skyport", ["random"] * 2, rounds=rounds, seed=1, replay=replay)
        assert not any(player.first_faults for player in result.players)
        return perf_counter() - started, sum(player.decisions for player in result.players)

    start_up, first_turns = min(play(1), play(1))
    seconds, turns = play(_PYTHON_ROUNDS)
    return (seconds - start_up) / (turns - first_turns)
