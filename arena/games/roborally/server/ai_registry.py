"""Keeps track of the AIs that clients have summoned, and bounds their number."""

from collections.abc import Mapping
from time import perf_counter
from typing import NamedTuple

from arena.games.roborally.lobby.game_room import Client, Table
from arena.games.roborally.server.ai_launcher import Ai, Summoner

_AT_ONCE = 32
_ARRIVAL_SECONDS = 120.0


class _Call(NamedTuple):
    ai: Ai
    table: Table
    until: float


class Summons:
    def __init__(self, ais: Mapping[str, Ai], host: str, port: int, password: str) -> None:
        self.ais = ais
        self.present: set[Client] = set()
        self._where = host, port, password
        self._summoner = Summoner()
        self._calls: dict[str, _Call] = {}  # by the name that is yet to be registered

    def is_expected(self, name: str) -> bool:
        return name in self._open_calls()

    def has_room(self, table: Table) -> bool:
        calls = self._open_calls().values()
        coming = sum(call.table is table for call in calls)
        return coming < table.free_seats and len(calls) + len(self.present) < _AT_ONCE

    def call(self, ai: Ai, name: str, table: Table) -> None:
        self._calls[name] = _Call(ai, table, perf_counter() + _ARRIVAL_SECONDS)
        host, port, password = self._where
        self._summoner.summon(
            ai, host=host, port=port, password=password, name=name, game=table.name
        )

    def recognise(self, client: Client, name: str) -> Ai | None:
        """The AI that was summoned under the name that this client registers."""
        if call := self._open_calls().pop(name, None):
            self.present.add(client)
            return call.ai
        return None

    def close(self) -> None:
        self._summoner.close()

    def _open_calls(self) -> dict[str, _Call]:
        now = perf_counter()
        self._calls = {name: call for name, call in self._calls.items() if now < call.until}
        return self._calls
