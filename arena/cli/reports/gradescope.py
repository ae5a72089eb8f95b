"""Writes what `arena check` found as Gradescope's results.json. It never has a seed."""

import contextlib
import json
import math
from collections.abc import Iterator
from pathlib import Path

from arena.cli.reports.check import CheckReport, chosen_bot, verdict_line
from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.text import counted, printable
from arena.tournament.check.findings import Finding, describe, meets
from arena.tournament.check.trial_run import TrialRun
from arena.tournament.course.spec import Rule

STANDARD_OUTPUT = "-"

# The cause is left out, because it can quote the course file, which may have a secret seed.
_UNFINISHED = (
    "The check did not finish, so this score says nothing about your bot. "
    "Tell your instructor, who can see the cause in the autograder's output."
)

_Test = dict[str, object]


@contextlib.contextmanager
def results_even_on_failure(target: str) -> Iterator[None]:
    """A file is also written at the start, in case the check is killed."""
    if target != STANDARD_OUTPUT:
        if Path(target).exists() and not Path(target).is_file():
            raise InputError("--gradescope needs the name of a file, or '-'.", target)
        _write(target, 0, _UNFINISHED, [])
    try:
        yield
    except BaseException:
        _write(target, 0, _UNFINISHED, [])
        raise


def write_results(target: str, report: CheckReport) -> None:
    trial, rules = report.trial, report.trial.contest.grading
    judged = [rule for rule in rules if rule.kind != "rank"]
    tests = [_rule_test(trial, rule) for rule in judged]
    score = math.fsum(rule.points for rule in judged if meets(trial, rule))
    if not rules:
        score = float(report.verdict == "pass")
        tests = [_test("Passes the check", 1, verdict_line(report), is_passed=bool(score))]
    lines = [verdict_line(report), *chosen_bot(trial)]
    lines += [
        f"The tournament decides the rule '{describe(rule)}' (points: {rule.points:g})."
        for rule in rules
        if rule.kind == "rank"
    ]
    _write(target, score, "\n".join(lines), [*tests, *map(_finding_test, report.findings)])


def _rule_test(trial: TrialRun, rule: Rule) -> _Test:
    is_met = meets(trial, rule)
    if trial.entry and not trial.entry.snapshot:
        output = "Your bot could not play."
    elif is_met is None:
        output = "The check stopped early, so it could not judge this rule."
    elif rule.kind == "beats":
        record = trial.record(rule.reference)
        output = (
            f"Your bot won {record.share:.0%} against {rule.reference}: "
            f"{record.wins} won, {record.ties} tied, {record.losses} lost."
        )
    else:
        forfeits = counted(len(trial.forfeits()), "forfeit")
        output = f"Your bot had {forfeits} in {len(trial.matches)} matches."
    return _test(f"Your bot {describe(rule)}", rule.points, output, is_passed=bool(is_met))


def _finding_test(finding: Finding) -> _Test:
    output = "\n\n".join(filter(None, (finding.problem, finding.detail, finding.advice)))
    return _test(f"{finding.level.capitalize()}: {finding.topic}", 0, output, is_passed=False)


def _test(name: str, points: float, output: str, *, is_passed: bool) -> _Test:
    return {
        "name": printable(name),
        "name_format": "text",
        "score": points if is_passed else 0,
        "max_score": points,
        "status": "passed" if is_passed else "failed",
        "output": printable(output),
        "output_format": "text",
    }


def _write(target: str, score: float, output: str, tests: list[_Test]) -> None:
    results = {
        "score": round(score, 9),
        "output": printable(output),
        "output_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    }
    text = json.dumps(results, indent=2)
    if target == STANDARD_OUTPUT:
        print(text)
        return
    # Without a sandbox, the bot may have put a link here, or removed the folder.
    path = Path(target)
    if path.is_symlink():
        path.unlink()
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as file:
        file.write(f"{text}\n".encode())
