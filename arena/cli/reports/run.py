"""Prints the result of a match as a table."""

import textwrap

from rich.console import Console

from arena.cli import terminal
from arena.core.results import PlayerResult, Result
from arena.core.text import counted, one_line, printable


def print_result(result: Result, score_name: str, seats_with_output: list[int]) -> None:
    console = terminal.console()
    ranked = sorted(result.players, key=lambda player: player.rank)
    for player in ranked:
        _print_faults(console, player)

    table = terminal.table()
    table.add_column("rank", justify="right", no_wrap=True)
    table.add_column("bot", overflow="fold", max_width=max(16, console.width - 64))
    for heading in (score_name, *ranked[0].stats, "think ms", "max ms"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("faults")
    for player in ranked:
        mean = player.wall_seconds / player.decisions if player.decisions else None
        table.add_row(
            str(player.rank),
            player.name,
            *map(str, (player.score, *player.stats.values())),
            "-" if mean is None else f"{1000 * mean:.2f}",
            "-" if mean is None else f"{1000 * player.slowest_seconds:.1f}",
            _fault_summary(player, max_chars=max(30, console.width - 80)),
            style="bold" if player.rank == 1 else None,
        )
    terminal.show(console, table)

    lines = [""]
    if forfeits := ", ".join(player.name for player in ranked if player.forfeit):
        reason = "dropping out, or for faults in more than half of the decisions"
        lines.append(f"In a tournament, {forfeits} would forfeit this match (for {reason}).")
    if seats_with_output:
        names = ", ".join(result.players[seat].name for seat in seats_with_output)
        lines.append(f"Output of {names} is hidden; --show-output shows it.")
    lines.append(f"{counted(result.rounds, 'round')}, seed {result.seed}")
    if result.replay:
        lines.append(f"Replay: {printable(result.replay)}")
    console.print("\n".join(lines), soft_wrap=True)


def _fault_summary(player: PlayerResult, max_chars: int) -> str:
    """Shortens the cause, which is printed in full above the table."""
    if not player.first_faults:
        return "-"
    counts = ", ".join(f"{count} {kind}" for kind, count in player.faults.items() if count)
    return f"{counts}: {one_line(player.first_faults[0].cause, max_chars)}"


def _print_faults(console: Console, player: PlayerResult) -> None:
    """Faults come before the table, so that tracebacks do not push it off the screen."""
    if not player.first_faults:
        return
    console.print(f"{player.name} ({player.bot})", style="bold red", soft_wrap=True)
    for fault in player.first_faults:
        count = player.faults[fault.kind]
        more = f" (first of {count:,})" if count > 1 else ""
        console.print(f"  {fault.kind} {_when(fault.round)}{more}: {fault.cause}", soft_wrap=True)
        if fault.detail:
            console.print(textwrap.indent(fault.detail, "    "), soft_wrap=True)
    if player.out_in_round is not None:
        console.print(f"  It dropped out {_when(player.out_in_round)}.")
    console.print()


def _when(number: int) -> str:
    return f"in round {number}" if number else "at start-up"
