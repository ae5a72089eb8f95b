"""Prints what `arena check` found, as text or as JSON."""

import dataclasses
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path

from arena.cli.output import command_line
from arena.core.errors import FAULT_KINDS
from arena.core.text import counted, printable
from arena.tournament.check.findings import Finding, describe, is_complete, meets
from arena.tournament.check.trial_run import TrialMatch, TrialRun
from arena.tournament.submissions.team_names import split_pick

_MET = {True: "met", False: "missed", None: "not known"}


@dataclasses.dataclass(frozen=True)
class CheckReport:
    trial: TrialRun
    bot: str  # as it was given
    seed: int
    full_rounds: int
    findings: list[Finding]
    saved: dict[Path, str]  # where a match's replay was saved, if it was
    is_strict: bool
    is_interrupted: bool

    @property
    def verdict(self) -> str:
        if any(self.is_strict or finding.level == "fail" for finding in self.findings):
            return "fail"
        return "interrupted" if self.is_interrupted else "pass"


def print_json(report: CheckReport) -> None:
    trial, contest = report.trial, report.trial.contest
    summary = {
        "game": contest.box.game.name,
        "bot": report.bot,
        "played": trial.entry.played if trial.entry else "",
        "passed_over": trial.entry.passed_over if trial.entry else (),
        "verdict": report.verdict,
        "seed": report.seed,
        "matches": len(trial.matches),
        "rounds": contest.settings.rounds,
        "maps": [name for name, _ in contest.maps],
        "sandbox": trial.sandbox and dataclasses.asdict(trial.sandbox),
        "timeout": contest.settings.timeout,
        "faults": _fault_counts(trial),
        "slowest": [
            {"seconds": match.own.slowest_seconds, "round": match.slowest_round} | _place(match)
            for match in trial.slowest()
        ],
        "results": [{"name": name} | trial.record(name)._asdict() for name in trial.opponents],
        "grading": [
            {"rule": describe(rule), "points": rule.points, "met": meets(trial, rule)}
            for rule in contest.grading
        ],
        "findings": [
            {key: value for key, value in finding._asdict().items() if key != "match"}
            | _place(finding.match)
            | {"replay": finding.match and report.saved.get(finding.match.replay)}
            for finding in report.findings
        ],
    }
    print(json.dumps(summary))


def print_text(report: CheckReport) -> None:
    sections = [chosen_bot(report.trial), _measurements(report), _grading(report.trial)]
    sections += [_finding(finding, report) for finding in report.findings]
    texts = ["\n".join(lines) for lines in sections]
    print(printable("\n\n".join([*filter(None, texts), verdict_line(report)])))


def chosen_bot(trial: TrialRun) -> Iterator[str]:
    if entry := trial.entry:
        if entry.played:
            yield f"Bot       {entry.played}"
        yield from (f"          passed over: {other}" for other in entry.passed_over)


def _place(match: TrialMatch | None) -> dict[str, object]:
    if not match:
        return dict.fromkeys(("map", "seed", "seat"))
    return {"map": match.map, "seed": match.scheduled.seed, "seat": match.seat}


def _fault_counts(trial: TrialRun) -> dict[str, int]:
    return {kind: sum(match.own.faults[kind] for match in trial.matches) for kind in FAULT_KINDS}


def _measurements(report: CheckReport) -> Iterator[str]:
    trial, contest = report.trial, report.trial.contest
    if not trial.matches:
        return
    rounds, limit = contest.settings.rounds, contest.settings.timeout
    full = f" (in full: {report.full_rounds:,})" if rounds < report.full_rounds else ""
    played = f"{len(trial.matches):,}"
    if not is_complete(trial):
        played += f" of {trial.planned:,}, then stopped"
    yield f"Matches   {played}; up to {counted(rounds, 'round')}{full}; seed {report.seed}"
    yield f"Maps      {', '.join(dict.fromkeys(match.map for match in trial.matches))}"
    if box := trial.sandbox:
        yield f"Sandbox   {box.memory_mb} MB, {box.processes} processes, files of {box.file_mb} MB"
    else:
        yield "Sandbox   none"
    faults = [f"{count:,} {kind}" for kind, count in _fault_counts(trial).items() if count]
    yield f"Faults    {', '.join(faults) or 'none'}"

    yield f"\nSlowest moves, against a limit of {1000 * limit:,g} ms"
    for match in trial.slowest():
        seconds = match.own.slowest_seconds
        where = _where(match, match.slowest_round)
        yield f"  {1000 * seconds:7,.1f} ms {seconds / limit:5.0%}  {where}"

    width = max(map(len, ["Against", *(f"  {name}" for name in trial.opponents)]))
    yield f"\n{'Against':{width}}   won  tied  lost  share"
    for name in trial.opponents:
        if (record := trial.record(name)).matches:
            counts = "".join(f"{count:6,}" for count in record)
            yield f"  {name:{width - 2}}{counts}{record.share:7.0%}"


def _grading(trial: TrialRun) -> Iterator[str]:
    if trial.contest.grading:
        yield "Grading     points"
    for rule in trial.contest.grading:
        yield f"  {_MET[meets(trial, rule)]:10}{rule.points:6g}  {describe(rule)}"


def _finding(finding: Finding, report: CheckReport) -> Iterator[str]:
    yield f"{finding.level.upper()}: {finding.problem}"
    if finding.detail:
        yield textwrap.indent(finding.detail, "    ")
    yield textwrap.fill(finding.advice, 80, initial_indent="  ", subsequent_indent="  ")
    if not (match := finding.match):
        return
    yield f"  For example {_where(match, finding.round)}."
    if replay := report.saved.get(match.replay):
        yield "    " + command_line("view", replay)
        if finding.round is not None and split_pick(report.bot)[0].suffix.lower() == ".py":
            stop = ("--seat", str(match.seat), "--round", str(finding.round))
            yield "    " + command_line("debug", replay, *stop, "--bot", report.bot)


def _where(match: TrialMatch, number: int | None) -> str:
    when = "" if number is None else f"in round {number} " if number else "at start-up "
    return f"{when}on {match.map} against {', '.join(other.name for other in match.others)}"


def verdict_line(report: CheckReport) -> str:
    warnings = counted(sum(one.level == "warning" for one in report.findings), "warning")
    if report.verdict == "interrupted":
        return f"Interrupted before {report.bot} was checked in full."
    if any(finding.level == "fail" for finding in report.findings):
        return f"Failed: {report.bot} is not ready to hand in."
    if report.verdict == "fail":
        return f"Failed: {report.bot} has {warnings}, and --strict allows none."
    return f"Passed: {report.bot} played without a fault" + (
        f", with {warnings}." if report.findings else "."
    )
