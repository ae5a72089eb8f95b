"""What a check found, for people and as JSON."""

import dataclasses
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path

from arena.cli.output import command_line
from arena.core.errors import FAULT_KINDS
from arena.core.text import counted, printable
from arena.tournament.check.findings import Finding, describe, is_complete, meets
from arena.tournament.check.trial_run import Bout, Checkup
from arena.tournament.submissions.team_names import split_pick

_MET = {True: "met", False: "missed", None: "not known"}


@dataclasses.dataclass(frozen=True)
class Outcome:
    checkup: Checkup
    bot: str  # as it was given
    seed: int
    full_rounds: int
    findings: list[Finding]
    saved: dict[Path, str]  # where a bout's replay was saved, if it was
    is_strict: bool
    is_interrupted: bool

    @property
    def verdict(self) -> str:
        if any(self.is_strict or finding.level == "fail" for finding in self.findings):
            return "fail"
        return "interrupted" if self.is_interrupted else "pass"


def print_json(outcome: Outcome) -> None:
    checkup, contest = outcome.checkup, outcome.checkup.contest
    summary = {
        "game": contest.box.game.name,
        "bot": outcome.bot,
        "verdict": outcome.verdict,
        "seed": outcome.seed,
        "matches": len(checkup.bouts),
        "rounds": contest.settings.rounds,
        "maps": [name for name, _ in contest.maps],
        "sandbox": checkup.sandbox and dataclasses.asdict(checkup.sandbox),
        "timeout": contest.settings.timeout,
        "faults": _fault_counts(checkup),
        "slowest": [
            {"seconds": bout.own.slowest_seconds, "round": bout.slowest_round} | _place(bout)
            for bout in checkup.slowest()
        ],
        "results": [{"name": name} | checkup.record(name)._asdict() for name in checkup.opponents],
        "grading": [
            {"rule": describe(rule), "points": rule.points, "met": meets(checkup, rule)}
            for rule in contest.grading
        ],
        "findings": [
            {key: value for key, value in finding._asdict().items() if key != "bout"}
            | _place(finding.bout)
            | {"replay": finding.bout and outcome.saved.get(finding.bout.replay)}
            for finding in outcome.findings
        ],
    }
    print(json.dumps(summary))


def print_text(outcome: Outcome) -> None:
    sections = [_measures(outcome), _grading(outcome.checkup)]
    sections += [_finding(finding, outcome) for finding in outcome.findings]
    texts = ["\n".join(lines) for lines in sections]
    print(printable("\n\n".join([*filter(None, texts), _verdict(outcome)])))


def _place(bout: Bout | None) -> dict[str, object]:
    if not bout:
        return dict.fromkeys(("map", "seed", "seat"))
    return {"map": bout.map, "seed": bout.fixture.seed, "seat": bout.seat}


def _fault_counts(checkup: Checkup) -> dict[str, int]:
    return {kind: sum(bout.own.faults[kind] for bout in checkup.bouts) for kind in FAULT_KINDS}


def _measures(outcome: Outcome) -> Iterator[str]:
    checkup, contest = outcome.checkup, outcome.checkup.contest
    if not checkup.bouts:
        return
    rounds, limit = contest.settings.rounds, contest.settings.timeout
    full = f" (in full: {outcome.full_rounds:,})" if rounds < outcome.full_rounds else ""
    played = f"{len(checkup.bouts):,}"
    if not is_complete(checkup):
        played += f" of {checkup.planned:,}, then stopped"
    yield f"Matches   {played}; up to {counted(rounds, 'round')}{full}; seed {outcome.seed}"
    yield f"Maps      {', '.join(dict.fromkeys(bout.map for bout in checkup.bouts))}"
    if box := checkup.sandbox:
        yield f"Sandbox   {box.memory_mb} MB, {box.processes} processes, files of {box.file_mb} MB"
    else:
        yield "Sandbox   none"
    faults = [f"{count:,} {kind}" for kind, count in _fault_counts(checkup).items() if count]
    yield f"Faults    {', '.join(faults) or 'none'}"

    yield f"\nSlowest moves, against a limit of {1000 * limit:,g} ms"
    for bout in checkup.slowest():
        seconds = bout.own.slowest_seconds
        where = _where(bout, bout.slowest_round)
        yield f"  {1000 * seconds:7,.1f} ms {seconds / limit:5.0%}  {where}"

    width = max(map(len, ["Against", *(f"  {name}" for name in checkup.opponents)]))
    yield f"\n{'Against':{width}}   won  tied  lost  share"
    for name in checkup.opponents:
        if (record := checkup.record(name)).matches:
            counts = "".join(f"{count:6,}" for count in record)
            yield f"  {name:{width - 2}}{counts}{record.share:7.0%}"


def _grading(checkup: Checkup) -> Iterator[str]:
    if checkup.contest.grading:
        yield "Grading     points"
    for rule in checkup.contest.grading:
        yield f"  {_MET[meets(checkup, rule)]:10}{rule.points:6g}  {describe(rule)}"


def _finding(finding: Finding, outcome: Outcome) -> Iterator[str]:
    yield f"{finding.level.upper()}: {finding.problem}"
    if finding.detail:
        yield textwrap.indent(finding.detail, "    ")
    yield textwrap.fill(finding.advice, 80, initial_indent="  ", subsequent_indent="  ")
    if not (bout := finding.bout):
        return
    yield f"  For example {_where(bout, finding.round)}."
    if replay := outcome.saved.get(bout.replay):
        yield "    " + command_line("view", replay)
        if finding.round is not None and split_pick(outcome.bot)[0].suffix.lower() == ".py":
            stop = ("--seat", str(bout.seat), "--round", str(finding.round))
            yield "    " + command_line("debug", replay, *stop, "--bot", outcome.bot)


def _where(bout: Bout, number: int | None) -> str:
    when = "" if number is None else f"in round {number} " if number else "at start-up "
    return f"{when}on {bout.map} against {', '.join(other.name for other in bout.others)}"


def _verdict(outcome: Outcome) -> str:
    warnings = counted(sum(one.level == "warning" for one in outcome.findings), "warning")
    if outcome.verdict == "interrupted":
        return f"Interrupted before {outcome.bot} was checked in full."
    if any(finding.level == "fail" for finding in outcome.findings):
        return f"Failed: {outcome.bot} is not ready to hand in."
    if outcome.verdict == "fail":
        return f"Failed: {outcome.bot} has {warnings}, and --strict allows none."
    return f"Passed: {outcome.bot} played without a fault" + (
        f", with {warnings}." if outcome.findings else "."
    )
