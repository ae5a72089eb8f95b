"""The messages that a server sends in a game: gamestates and the results of turns."""

from collections.abc import Container, Sequence

import msgspec

from arena.games.skyport.model.events import Acted, News, Refused
from arena.games.skyport.model.messages import Hex, Laser, PlayerView, Upgrade
from arena.games.skyport.wire.client_messages import action_message
from arena.games.skyport.wire.lines import Message, encode_line, error_line

END_TURN = encode_line({"message": "endturn"})
END_ACTIONS = encode_line({"message": "endactions"})


def subtitle(text: str) -> bytes:
    return encode_line({"message": "subtitle", "text": text})


class EventEncoder:
    def __init__(self, names: Sequence[str], dialect: str) -> None:
        self._names = names
        self._is_documented = dialect == "documented"
        self._tiles: tuple[str, ...] = ()
        self._map = msgspec.Raw()

    def gamestate(self, news: News, connected: Container[int] | None = None) -> bytes:
        """Only visualisers are told which seats are `connected`."""
        if news.turn:
            players = [self._player(view, connected) for view in news.players]
        elif self._is_documented:
            players = []
        else:
            players = [{"name": self._names[seat]} for seat in news.order]
        if (tiles := news.tiles) != self._tiles:
            board = {"j-length": len(tiles), "k-length": len(tiles[0]), "data": [*map(list, tiles)]}
            self._tiles, self._map = tiles, msgspec.Raw(msgspec.json.encode(board))
        return encode_line(
            {"message": "gamestate", "turn": news.turn, "map": self._map, "players": players}
        )

    def outcome(self, news: News, seat: int) -> bytes:
        """Return the lines that tell the bot in this seat how the previous turn ended."""
        lines = [END_TURN]
        for event in news.events:
            if isinstance(event, Acted):
                lines.append(self._broadcast(event))
            elif isinstance(event, Refused) and event.seat == seat:
                lines.append(error_line(event.reason))
        return b"".join(lines)

    def visualiser_actions(self, news: News) -> bytes:
        """Return the turn's actions for visualisers, with the same subtitles as skyport-logic."""
        lines = []
        for event in news.events:
            if isinstance(event, Acted):
                if isinstance(event.action, Upgrade):
                    name = self._names[event.seat]
                    lines.append(subtitle(f"{name} upgrades his {event.action.weapon}"))
                lines.append(self._broadcast(event))
        return b"".join(lines)

    def _broadcast(self, event: Acted) -> bytes:
        message = action_message(event.action)
        message["from"] = self._names[event.seat]
        if isinstance(event.action, Laser):
            message |= {"start": self._place(event.start), "stop": self._place(event.stop)}
        return encode_line(message)

    def _player(self, view: PlayerView, connected: Container[int] | None) -> Message:
        primary, secondary = ({"name": n, "level": level} for n, level in view.weapons.items())
        player = {
            "name": self._names[view.seat],
            "health": view.health,
            "score": view.score,
            "position": self._place(view.position),
            "primary-weapon": primary,
            "secondary-weapon": secondary,
        }
        if connected is not None:
            player["alive"] = view.seat in connected
        return player

    def _place(self, place: Hex) -> str:
        j, k = place
        return f"{j},{k}" if self._is_documented else f"{j}, {k}"
