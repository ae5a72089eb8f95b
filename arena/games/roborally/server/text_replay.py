"""Follows a game for its text replay and its statistics."""

from collections.abc import Sequence

from arena.core.results import Result
from arena.core.tasks import Task
from arena.games.roborally.lobby.game_room import Table
from arena.games.roborally.model import events
from arena.games.roborally.wire.event_encoder import Narrator


class Chronicle:
    def __init__(self, table: Table, narrator: Narrator) -> None:
        self._table = table
        self._narrator = narrator
        self._turn = 0
        self._arrived: dict[int, int] = {}  # the turn, by seat
        self._went_out: dict[int, int] = {}
        self.ranking: list[int] | None = None  # until the game is over

    def introduce(self, names: Sequence[str]) -> None:
        self._table.transcript += self._narrator.opening(self._table.name, self._table.scenario)

    def tell(self, news: Sequence[events.Event]) -> Task[None]:
        for passage in self._narrator.narrate(news):
            if passage.in_replay:
                self._table.transcript += passage.text
        for event in news:
            match event:
                case events.TurnBegan(turn):
                    self._turn = turn
                case events.Arrived(seat):
                    self._arrived[seat] = self._turn
                case events.WentOut(seat):
                    self._went_out[seat] = self._turn
                case events.GameOver(ranking):
                    self.ranking = ranking
        yield from ()

    def is_racing(self, seat: int) -> bool:
        return self.ranking is None and seat not in self._arrived and seat not in self._went_out

    def statistics(self, result: Result) -> str:
        """In the original's words, which scripts may look for."""
        lines = []
        checkpoints = len(self._table.scenario.board.checkpoints)
        for place, seat in enumerate(self.ranking or (), 1):
            player = result.players[seat]
            progress = f"{player.score} von {checkpoints} Checkpoints erreicht"
            if seat in self._arrived:
                fate = f"nach {self._arrived[seat]} Zügen angekommen"
            elif seat in self._went_out:
                fate = f"{progress}, Tod nach {self._went_out[seat]} Zügen"
            else:
                fate = f"{progress}, nach {self._turn} Zügen noch im Rennen"
            lines.append(f"{place}. {self._narrator.names[seat]} ({player.bot}): {fate}\n")
        return "".join(lines)
