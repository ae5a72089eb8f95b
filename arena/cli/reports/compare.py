"""Prints the progress and the result of `arena compare`, as text or as JSON."""

import contextlib
import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence

from arena.core.errors import FAULT_KINDS
from arena.core.text import counted, printable
from arena.tournament.compare.comparison import NAMES, Comparison, Faults, Loss


@contextlib.contextmanager
def progress(comparison: Comparison) -> Iterator[Callable[[], None]]:
    """Gives a function that redraws one line. It does nothing if there is no terminal."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(file=sys.stderr, highlight=False)
    with Live("Playing...", console=console, auto_refresh=False, transient=True) as live:
        console.show_cursor()  # if the arena were killed, the cursor would stay hidden
        live.refresh()
        yield lambda: live.update(
            f"{comparison.record.matches} matches: {_win_rate(comparison)}", refresh=True
        )


def print_json(comparison: Comparison, game: str, seed: int, replays: Sequence[str | None]) -> None:
    low, high = comparison.test.interval()
    summary = {
        "game": game,
        "seed": seed,
        "verdict": comparison.test.verdict(),
        "matches": comparison.record.matches,
        **comparison.record._asdict(),
        "win_rate": comparison.record.share if comparison.record.matches else None,
        "low": round(low, 4),
        "high": round(high, 4),
        "faults": {
            name: {kind: faults.counts[kind] for kind in FAULT_KINDS}
            for name, faults in comparison.faults.items()
        },
        "forfeits": {name: faults.forfeits for name, faults in comparison.faults.items()},
        "watch": [
            {key: value for key, value in loss._asdict().items() if key != "replay"}
            | {"replay": replay}
            for loss, replay in zip(comparison.losses_to_watch, replays, strict=True)
        ],
    }
    print(json.dumps(summary))


def print_text(
    comparison: Comparison, bots: tuple[str, str], seed: int, replays: Sequence[str | None]
) -> None:
    lines, record = [], comparison.record
    for name, bot in zip(NAMES, bots, strict=True):
        lines += _faults(f"{name} ({bot})", comparison.faults[name])
    lines.append(_verdict(comparison, *bots))
    for name, bot in zip(NAMES, bots, strict=True):
        if failed := comparison.faults[name].failed_starts:
            lines.append(
                f"But {bot} did not start in {failed:,} of {record.matches:,} matches, "
                "so those say nothing about how it plays. Fix that first."
            )
        elif forfeits := comparison.faults[name].forfeits:
            lines.append(
                f"{bot} forfeited {forfeits:,} of {record.matches:,} matches: it dropped out, "
                "or had faults in more than half of its decisions."
            )
    if record.matches:
        lines.append(f"{bots[0]}: {_win_rate(comparison)}")
    lines.append(f"{record.wins} won, {record.ties} tied, {record.losses} lost; seed {seed}")
    if record.matches and record.ties == record.matches:
        lines.append("Every match was a tie. More --rounds or another --map may tell them apart.")
    if comparison.losses_to_watch:
        lines += ["", "Losses worth watching:"]
    for loss, replay in zip(comparison.losses_to_watch, replays, strict=True):
        lines.append(f"  {_loss(loss)}")
        if replay:
            lines.append(f"    arena view {replay}")
    print(printable("\n".join(lines)))


def _verdict(comparison: Comparison, new: str, old: str) -> str:
    match comparison.test.verdict():
        case "better":
            return f"Better: {new} beats {old}."
        case "worse":
            return f"Worse: {new} loses to {old}."
        case "even":
            points = f"{100 * comparison.test.margin:g}"
            return f"Even: if {new} and {old} differ, it is by less than {points} points from 50%."
        case "undecided":
            return "Undecided: there were too few matches to tell. Raise --matches to play more."


def _win_rate(comparison: Comparison) -> str:
    low, high = (1000 * bound for bound in comparison.test.interval())
    # Rounded outwards, so that the printed interval contains the exact one.
    interval = f"{math.floor(low) / 1000:.1%} to {math.ceil(high) / 1000:.1%}"
    return f"win rate {comparison.record.share:.1%} (95% interval: {interval})"


def _faults(label: str, faults: Faults) -> list[str]:
    if not faults.first:
        return []
    counts = ", ".join(f"{count:,} {kind}" for kind, count in faults.counts.items() if count)
    detail = textwrap.indent(faults.first.detail, "    ").splitlines()
    return [f"{label} had faults: {counts}", f"  The first: {faults.first.cause}", *detail, ""]


def _loss(loss: Loss) -> str:
    parts = [f"{loss.score} to {loss.old_score} on seed {loss.seed} from seat {loss.seat}"]
    if loss.faults:
        parts.append(f"with {counted(loss.faults, 'fault')}")
    if loss.from_both_seats:
        parts.append("and lost from the other seat too")
    return ", ".join(parts)
