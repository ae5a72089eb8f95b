"""One client's side of a running game: what it is told and asked, and what it answers."""

from collections.abc import Callable, Sequence

from arena.core.dice import Dice
from arena.core.errors import Fault
from arena.core.text import counted, one_line
from arena.games.roborally.model.events import Event
from arena.games.roborally.model.messages import Picks, Prompt
from arena.games.roborally.wire.event_encoder import EventEncoder, prompt_line
from arena.games.roborally.wire.lines import integer, line


class SeatProtocol:
    """After each `tell` that leaves the seat with a request, call `ask` and later `take`.

    Bad answers are repaired here, since the client is told the outcome at once. So the rules choose
    at random only for a missing answer, which everyone is then told as a `TIMEOUT`.
    """

    def __init__(
        self, encoder: EventEncoder, seat: int, dice: Dice, send: Callable[[bytes], None]
    ) -> None:
        self._encoder = encoder
        self._seat = seat
        self._dice = dice
        self._send = send
        self._after_prompt = b""
        self._answer: tuple[Picks | None, Fault | None] = None, None
        self.open_prompt: Prompt | None = None

    def tell(self, news: Sequence[Event]) -> None:
        texts: list[bytes] = []
        after_prompt: list[bytes] = []
        into = texts
        for lines in self._encoder.encode(news):
            if lines.seat != self._seat:
                into.append(lines.text)
            elif lines.own is None:
                into = after_prompt
            else:
                into.append(lines.own)
        self._after_prompt = b"".join(after_prompt)
        if data := b"".join(texts):
            self._send(data)

    def ask(self, prompt: Prompt) -> None:
        """Open the prompt, unless the dialect has no prompt of this kind."""
        if self._encoder.has_prompt(prompt.kind):
            self.open_prompt = prompt
            self._send(prompt_line(prompt.kind, prompt.picks, prompt.options) + self._after_prompt)
        else:
            self._answer = (0,), None

    def awaits(self, kind: str) -> bool:
        return self.open_prompt is not None and self.open_prompt.kind == kind.upper()

    def choose(self, text: str) -> None:
        """Answer the open prompt with the last part of a `GAME_CHOICE`."""
        prompt = self.open_prompt
        assert prompt
        numbers = [integer(part.strip(), 32) for part in text.split(",")]
        last = len(prompt.options) - 1
        kept = [*dict.fromkeys(n for n in numbers if n is not None and 0 <= n <= last)]
        if self._encoder.dialect.is_jar:
            is_illegal = None in numbers
            del kept[prompt.picks :]
        elif is_illegal := not len(numbers) == len(kept) == prompt.picks:
            kept.clear()
        fault = None
        if is_illegal:
            self._send(line("ILLEGAL_CHOICE"))
        if is_illegal or len(kept) < prompt.picks:
            wanted = f"{counted(prompt.picks, 'number')} from 0 to {last}, none twice"
            fault = Fault("invalid", f"{prompt.kind} takes {wanted}, not '{one_line(text, 40)}'")
        self._answer = self._confirm(prompt, kept), fault

    def take(self) -> tuple[Picks | None, Fault | None]:
        """Close the prompt. Return the answer, if one has come, and what was wrong with it."""
        answer, self._answer, self.open_prompt = self._answer, (None, None), None
        return answer

    def leave(self) -> None:
        """Tell a client that is leaving that its open prompt was answered at random."""
        if self.open_prompt:
            self._confirm(self.open_prompt, [])

    def _confirm(self, prompt: Prompt, picks: list[int]) -> Picks:
        while len(picks) < prompt.picks:
            free = [index for index in range(len(prompt.options)) if index not in picks]
            picks.append(self._dice.choice(free))
        self.open_prompt = None
        options = [prompt.options[index] for index in picks]
        self._send(self._encoder.chosen(self._seat, prompt.kind, options))
        return tuple(picks)
