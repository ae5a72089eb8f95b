"""A reason to look at the grades again, and the words that all warnings share."""

from collections.abc import Sequence
from typing import Literal

import msgspec

from arena.tournament.course.spec import Rule

_NAMES_SHOWN = 5


class GradeWarning(msgspec.Struct, frozen=True):
    kind: Literal["no-sandbox", "idle-bot", "identical", "thin-evidence", "seed"]
    contest: str | None  # None if it is about the whole course
    problem: str
    remedy: str
    details: tuple[str, ...] = ()  # a line for each team; the terminal leaves them out


def quoted(rule: Rule) -> str:
    """The rule as the course file has it, without its points."""
    if rule.kind == "beats":
        return f"'beats: {rule.reference}, share: {100 * rule.share:g}%'"
    return f"'rank: {rule.rank}'" if rule.kind == "rank" else "'works: yes'"


def some_of(names: Sequence[str], separator: str = ", ") -> str:
    more = len(names) - _NAMES_SHOWN
    return separator.join(names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
