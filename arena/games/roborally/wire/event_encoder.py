"""Turns a game's events into lines, once for all who speak one dialect."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import msgspec

from arena.games.roborally.formats.scenario import Scenario
from arena.games.roborally.model import events
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.messages import Option, PromptKind, RobotView
from arena.games.roborally.wire.dialects import Dialect
from arena.games.roborally.wire.lines import ending_in, line

_POLLS = (events.Asked, events.Decided)
_CARDS = ending_in(CARDS, "CARDS")
_BOOLEANS = ("false", "true")


class Passage(msgspec.Struct, frozen=True, gc=False):
    """Lines for the whole game, in place of which one seat may get its own."""

    text: bytes
    seat: int | None = None
    own: bytes | None = b""  # None stands for the seat's prompt, which only its request holds
    in_replay: bool = True


class Narrator:
    def __init__(self, dialect: Dialect, names: Sequence[str], *, tells_leaving: bool) -> None:
        """A lobby that sends `PLAYER_LEFT` at once has no need to have leaving told."""
        self.dialect = dialect
        self.names = names
        self._news: Sequence[events.Event] | None = None
        self._passages: list[Passage] = []
        self._spellers = self._public_spellers()
        if not tells_leaving:
            del self._spellers[events.Left]

    def opening(self, game: str, scenario: Scenario) -> bytes:
        """What comes before the first news."""
        return (
            line("GAME_STARTED", game)
            + ending_in(self.names, "GAME_PLAYERS")
            + self.dialect.describe("GAME_STATUS", scenario)
            + (_CARDS if self.dialect.is_jar else b"")
        )

    def narrate(self, news: Sequence[events.Event]) -> list[Passage]:
        if news is not self._news:
            self._news, self._passages = news, [*self._narrate(news)]
        return self._passages

    def mentions(self, kind: PromptKind) -> bool:
        return self.dialect.is_jar or kind != "SPAWN_TILE"

    def chosen(self, seat: int, kind: PromptKind, options: Sequence[Option]) -> bytes:
        return ending_in(options, "CHOSEN", self.names[seat], kind)

    def _narrate(self, news: Sequence[events.Event]) -> Iterator[Passage]:
        public: list[str] = []
        for event in news:
            if speller := self._spellers.get(type(event)):
                public.append(speller(event))
            elif isinstance(event, _POLLS) and self.mentions(event.kind):
                if public:
                    yield Passage("".join(public).encode())
                    public.clear()
                if isinstance(event, events.Asked):
                    yield from self._asked(event)
                else:
                    yield from self._decided(event)
        if public:
            yield Passage("".join(public).encode())

    def _asked(self, asked: events.Asked) -> Iterator[Passage]:
        kind = asked.kind
        for question in asked.questions:
            seat, picks, options = question.seat, question.picks, question.options
            if not self.dialect.is_jar:
                seen = b""
            elif kind == "PROGRAMMING":
                seen = line("CHOOSE", self.names[seat], kind)
            else:
                seen = ending_in(options, "CHOOSE", self.names[seat], kind, picks)
            own = prompt_line(kind, picks, options) if question.forced else None
            yield Passage(seen, seat, own, in_replay=False)
            if question.forced:
                yield Passage(self.chosen(seat, kind, options[:picks]))

    def _decided(self, decided: events.Decided) -> Iterator[Passage]:
        """Whoever answered has had the answer confirmed. The jar tells some choices twice."""
        kind, repeats = decided.kind, self.dialect.is_jar
        for decision in decided.decisions:
            if decision.how == "random":
                seat = decision.seat
                yield Passage(line("TIMEOUT", self.names[seat], kind), in_replay=False)
                if decided.together or not repeats:
                    yield Passage(b"", seat, self.chosen(seat, kind, decision.options))
        for decision in decided.decisions:
            if decision.how != "forced" or (repeats and decided.together):
                text = self.chosen(decision.seat, kind, decision.options)
                yield Passage(text, None if repeats and not decided.together else decision.seat)

    def _public_spellers(self) -> dict[type, Callable[[Any], str]]:
        """Nearly all lines come from here, so these are plain format strings."""
        names, dialect = self.names, self.dialect
        status = self._jar_status if dialect.is_jar else self._documented_status
        spellers: dict[type, Callable[[Any], str]] = {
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
            spellers |= {events.CardPlayed: self._jar_card, events.Effect: self._effect}
        return spellers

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
        """The document knows no null, and no status before the first turn."""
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
        return ending_in((self.names[seat] for seat in listed), "GAME_OVER").decode()


def prompt_line(kind: PromptKind, picks: int, options: Sequence[Option]) -> bytes:
    return ending_in(options, "CHOOSE", kind, picks)
