"""Writes the text replay and the statistics of a game while it is played."""

from collections.abc import Sequence

from arena.core.results import Result
from arena.core.tasks import Task
from arena.games.roborally.lobby.game_room import GameRoom
from arena.games.roborally.model import events
from arena.games.roborally.wire.event_encoder import EventEncoder


class TextReplayWriter:
    def __init__(self, room: GameRoom, encoder: EventEncoder) -> None:
        self._room = room
        self._encoder = encoder
        self._turn = 0
        self._arrived: dict[int, int] = {}  # the turn, by seat
        self._went_out: dict[int, int] = {}
        self.ranking: list[int] | None = None  # None until the game is over

    def introduce(self, names: Sequence[str]) -> None:
        self._room.transcript += self._encoder.start_lines(self._room.name, self._room.scenario)

    def tell(self, news: Sequence[events.Event]) -> Task[None]:
        for lines in self._encoder.encode(news):
            if lines.in_replay:
                self._room.transcript += lines.text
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
        """Use the German wording of magross/RoboRally's server, which scripts may look for."""
        lines = []
        checkpoints = len(self._room.scenario.board.checkpoints)
        for place, seat in enumerate(self.ranking or (), 1):
            player = result.players[seat]
            progress = f"{player.score} von {checkpoints} Checkpoints erreicht"
            if seat in self._arrived:
                outcome = f"nach {self._arrived[seat]} Zügen angekommen"
            elif seat in self._went_out:
                outcome = f"{progress}, Tod nach {self._went_out[seat]} Zügen"
            else:
                outcome = f"{progress}, nach {self._turn} Zügen noch im Rennen"
            lines.append(f"{place}. {self._encoder.names[seat]} ({player.bot}): {outcome}\n")
        return "".join(lines)
