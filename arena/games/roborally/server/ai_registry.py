"""Keeps track of the AIs that clients have summoned, and limits their number."""

from collections.abc import Mapping
from time import perf_counter
from typing import NamedTuple

from arena.games.roborally.lobby.game_room import Client, GameRoom
from arena.games.roborally.server.ai_launcher import Ai, AiLauncher

_MAX_AIS = 32
_REGISTER_SECONDS = 120.0


class _ExpectedAi(NamedTuple):
    ai: Ai
    room: GameRoom
    deadline: float


class AiRegistry:
    def __init__(
        self, ais: Mapping[str, Ai], host: str, port: int, password: str, launcher: AiLauncher
    ) -> None:
        self.ais = ais
        self.connected: set[Client] = set()
        self._address = host, port, password
        self._launcher = launcher
        self._expected: dict[str, _ExpectedAi] = {}  # by the name that the AI will register

    def is_expected(self, name: str) -> bool:
        return name in self._still_expected()

    def has_room(self, room: GameRoom) -> bool:
        expected = self._still_expected().values()
        coming = sum(entry.room is room for entry in expected)
        return coming < room.free_seats and len(expected) + len(self.connected) < _MAX_AIS

    def summon(self, ai: Ai, name: str, room: GameRoom) -> None:
        self._expected[name] = _ExpectedAi(ai, room, perf_counter() + _REGISTER_SECONDS)
        host, port, password = self._address
        self._launcher.summon(
            ai, host=host, port=port, password=password, name=name, game=room.name
        )

    def identify(self, client: Client, name: str) -> Ai | None:
        """Return the AI that was summoned under the name that this client registers, if any."""
        if entry := self._still_expected().pop(name, None):
            self.connected.add(client)
            return entry.ai
        return None

    def close(self) -> None:
        self._launcher.close()

    def _still_expected(self) -> dict[str, _ExpectedAi]:
        now = perf_counter()
        self._expected = {
            name: entry for name, entry in self._expected.items() if now < entry.deadline
        }
        return self._expected
