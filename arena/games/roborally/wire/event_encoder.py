"""Turns a game's events into lines, once for all clients that speak the same dialect."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import msgspec

from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.model import events
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.messages import Option, PromptKind, RobotView
from arena.games.roborally.wire.dialects import Dialect
from arena.games.roborally.wire.lines import line, list_line

_PROMPT_EVENTS = (events.Asked, events.Decided)
_CARDS = list_line(CARDS, "CARDS")
_BOOLEANS = ("false", "true")


class EncodedLines(msgspec.Struct, frozen=True, gc=False):
    """Lines for everyone in the game. One seat may get its own lines instead."""

    text: bytes
    seat: int | None = None
    own: bytes | None = b""  # None means the seat's prompt, which is built from its request
    in_replay: bool = True


class EventEncoder:
    def __init__(self, dialect: Dialect, names: Sequence[str], *, encodes_leaving: bool) -> None:
        """`encodes_leaving` is False if the lobby itself sends `PLAYER_LEFT` at once."""
        self.dialect = dialect
        self.names = names
        self._news: Sequence[events.Event] | None = None
        self._encoded: list[EncodedLines] = []
        self._formatters = self._public_formatters()
        if not encodes_leaving:
            del self._formatters[events.Left]

    def start_lines(self, game: str, scenario: Scenario) -> bytes:
        """The lines that are sent before the first event."""
        return (
            line("GAME_STARTED", game)
            + list_line(self.names, "GAME_PLAYERS")
            + self.dialect.describe("GAME_STATUS", scenario)
            + (_CARDS if self.dialect.is_jar else b"")
        )

    def encode(self, news: Sequence[events.Event]) -> list[EncodedLines]:
        if news is not self._news:
            self._news, self._encoded = news, [*self._encode(news)]
        return self._encoded

    def has_prompt(self, kind: PromptKind) -> bool:
        return self.dialect.is_jar or kind != "SPAWN_TILE"

    def chosen(self, seat: int, kind: PromptKind, options: Sequence[Option]) -> bytes:
        return list_line(options, "CHOSEN", self.names[seat], kind)

    def _encode(self, news: Sequence[events.Event]) -> Iterator[EncodedLines]:
        public: list[str] = []
        for event in news:
            if formatter := self._formatters.get(type(event)):
                public.append(formatter(event))
            elif isinstance(event, _PROMPT_EVENTS) and self.has_prompt(event.kind):
                if public:
                    yield EncodedLines("".join(public).encode())
                    public.clear()
                if isinstance(event, events.Asked):
                    yield from self._asked(event)
                else:
                    yield from self._decided(event)
        if public:
            yield EncodedLines("".join(public).encode())

    def _asked(self, asked: events.Asked) -> Iterator[EncodedLines]:
        kind = asked.kind
        for question in asked.questions:
            seat, picks, options = question.seat, question.picks, question.options
            if not self.dialect.is_jar:
                seen = b""
            elif kind == "PROGRAMMING":
                seen = line("CHOOSE", self.names[seat], kind)
            else:
                seen = list_line(options, "CHOOSE", self.names[seat], kind, picks)
            own = prompt_line(kind, picks, options) if question.forced else None
            yield EncodedLines(seen, seat, own, in_replay=False)
            if question.forced:
                yield EncodedLines(self.chosen(seat, kind, options[:picks]))

    def _decided(self, decided: events.Decided) -> Iterator[EncodedLines]:
        """A seat that answered already has its confirmation. The jar dialect repeats some."""
        kind, repeats = decided.kind, self.dialect.is_jar
        for decision in decided.decisions:
            if decision.how == "random":
                seat = decision.seat
                yield EncodedLines(line("TIMEOUT", self.names[seat], kind), in_replay=False)
                if decided.together or not repeats:
                    yield EncodedLines(b"", seat, self.chosen(seat, kind, decision.options))
        for decision in decided.decisions:
            if decision.how != "forced" or (repeats and decided.together):
                text = self.chosen(decision.seat, kind, decision.options)
                yield EncodedLines(
                    text, None if repeats and not decided.together else decision.seat
                )

    def _public_formatters(self) -> dict[type, Callable[[Any], str]]:
        """Nearly all lines come from here, so plain format strings are used for speed."""
        names, dialect = self.names, self.dialect
        status = self._jar_status if dialect.is_jar else self._documented_status
        formatters: dict[type, Callable[[Any], str]] = {
            events.Statuses: lambda event: "".join(map(status, event.robots)),
            events.TurnBegan: lambda event: f"NEW_TURN | {event.turn}\n",
            events.ProgramsBegan: lambda _: f"{dialect.programs_began}\n",
            events.PhaseBegan: lambda event: f"NEW_PHASE | {event.phase}\n",
            events.CardPlayed: lambda event: f"EXECUTE_PROGRAM_CARD | {event.card}\n",
            events.WentOut: lambda event: f"PLAYER_DESTROYED | {names[event.seat]}\n",
            events.Arrived: lambda event: f"PLAYER_ARRIVED | {names[event.seat]}\n",
            events.Left: lambda event: f"PLAYER_LEFT | {names[event.seat]}\n",
            events.GameOver: self._game_over,
        }
        if dialect.is_jar:
            formatters |= {events.CardPlayed: self._jar_card, events.Effect: self._effect}
        return formatters

    def _jar_card(self, played: events.CardPlayed) -> str:
        return f"EXECUTING_PROGRAM_CARD | {self.names[played.seat]} | {played.card}\n"

    def _effect(self, effect: events.Effect) -> str:
        detail = effect.detail and f" | {effect.detail}"
        return f"EFFECT_OCCURRED | {effect.name} | {self.names[effect.seat]}{detail}\n"

    def _jar_status(self, robot: RobotView) -> str:
        x, y = robot.position or ("null", "null")
        return (
            f"ROBOT_STATUS | {self.names[robot.seat]} | {robot.lives} | {robot.health} | 10 | "
            f"{_BOOLEANS[robot.position is None]} | {robot.progress} | {robot.archive} | "
            f"({x},{y}) | {robot.facing or 'null'} | "
            f"{_BOOLEANS[robot.announced]} | {_BOOLEANS[robot.powered_down]}\n"
        )

    def _documented_status(self, robot: RobotView) -> str:
        """The documented dialect has no null value, and no status before the first turn."""
        if robot.facing is None:
            return ""
        (x, y), (archive_x, archive_y) = robot.position or robot.archive, robot.archive
        return (
            f"ROBOT_STATUS | {self.names[robot.seat]} | {robot.health} | 10 | "
            f"{_BOOLEANS[robot.position is None]} | {robot.progress} | ({archive_x},{archive_y}) | "
            f"({x},{y}) | {robot.facing} | "
            f"{_BOOLEANS[robot.announced]} | {_BOOLEANS[robot.powered_down]}\n"
        )

    def _game_over(self, end: events.GameOver) -> str:
        listed = end.ranking if self.dialect.is_jar else end.ranking[: end.arrivals]
        return list_line((self.names[seat] for seat in listed), "GAME_OVER").decode()


def prompt_line(kind: PromptKind, picks: int, options: Sequence[Option]) -> bytes:
    return list_line(options, "CHOOSE", kind, picks)
