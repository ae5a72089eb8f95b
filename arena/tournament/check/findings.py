"""Finds the failures and risks in a trial run, and gives advice for each."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from arena.core.errors import FAULT_KINDS, FaultKind
from arena.core.results import FirstFault
from arena.core.text import counted
from arena.tournament.check.trial_run import TrialMatch, TrialRun
from arena.tournament.course.spec import Rule
from arena.tournament.records import FORFEIT_RULE, meets_works

_CLOSE_TO_THE_LIMIT = 0.5  # the instructor's machine may be half as fast
_CAUSES_SHOWN = 3  # for each kind of fault, since a cause may differ in every match

_BY_KIND: dict[FaultKind, str] = {
    "error": "Each such call counts as no action. Fix the error that is shown.",
    "invalid": "Such an answer is not played. Give it the form that the game's protocol asks for.",
    "timeout": "A late answer is not played. Check the time in loops and searches, answer well "
    "before the limit, and prepare as much as you can during set-up.",
    "crash": "The bot drops out of such a match. Keep its process running until the end.",
}
_LESS_MEMORY = "Keep less from round to round, and limit the size of caches and searches."
# Advice for causes that contain these words, whatever the kind of fault is.
_BY_WORDS = {
    "is not installed": "Hand in the bot's own modules with it, in one folder or zip. Of other "
    "packages, use only those that the course has installed.",
    "FileNotFoundError": "A single file is handed in without its data. Put both in a folder, check "
    "that, and open files by a path that starts at `__file__`.",
    "MB of memory": _LESS_MEMORY,
    "MemoryError": _LESS_MEMORY,
    "cannot run": "Install that tool, or correct the command in bot.yaml.",
    "hung:": "Look for a loop that never ends, or a read that waits for input. A program must "
    "flush its output after each answer.",
    "after the limit": _BY_KIND["timeout"],
}
_BROKEN = "A tournament would not let it play. Fix this first, and check again."


class Finding(NamedTuple):
    level: Literal["fail", "warning"]
    topic: Literal["broken", "fault", "forfeit", "slow", "results", "grading", "sandbox"]
    problem: str
    advice: str
    detail: str = ""  # a traceback or build log
    match: TrialMatch | None = None  # a match that shows it
    round: int | None = None


def judge(trial: TrialRun, missing_sandbox: str | None) -> list[Finding]:
    """Failures come first. `missing_sandbox` says why a required sandbox was not used."""
    findings = [*_broken(trial), *_faults(trial), *_forfeits(trial), *_slow(trial)]
    if is_complete(trial):
        findings += _grading(trial) if trial.contest.grading else _results(trial)
    if missing_sandbox:
        problem = f"The course's sandbox and its limits were not tried: {missing_sandbox}."
        advice = "Check once on Linux with bubblewrap, for example in the course's CI."
        findings.append(Finding("warning", "sandbox", problem, advice))
    return sorted(findings, key=lambda finding: finding.level != "fail")


def is_complete(trial: TrialRun) -> bool:
    return 0 < trial.planned == len(trial.matches)


def meets(trial: TrialRun, rule: Rule) -> bool | None:
    """None if this check cannot tell."""
    if not trial.entry:
        return None
    if not trial.entry.snapshot:
        return False
    if rule.kind == "beats" and is_complete(trial):
        return trial.record(rule.reference).reaches(rule.share)
    if rule.kind != "works":
        return None
    forfeits = len(trial.forfeits())
    if not meets_works(forfeits, trial.planned):
        return False
    # A check that stopped early cannot tell how often the forfeits would have happened.
    return True if is_complete(trial) or not forfeits else None


def describe(rule: Rule) -> str:
    match rule.kind:
        case "works":
            return "works"
        case "beats":
            return f"wins {100 * rule.share:g}% against {rule.reference}"
        case "rank":
            return f"is among the best {rule.rank}"


def _broken(trial: TrialRun) -> Iterator[Finding]:
    if (entry := trial.entry) and not entry.snapshot:
        advice = _advice(entry.problem, _BROKEN)
        yield Finding("fail", "broken", f"It is broken: {entry.problem}", advice, entry.detail)


def _faults(trial: TrialRun) -> Iterator[Finding]:
    for kind in FAULT_KINDS:
        by_cause: dict[str, list[tuple[TrialMatch, FirstFault]]] = {}
        for match in trial.matches:
            for fault in match.own.first_faults:
                if fault.kind == kind:
                    by_cause.setdefault(fault.cause, []).append((match, fault))
        for cases in sorted(by_cause.values(), key=len, reverse=True)[:_CAUSES_SHOWN]:
            match, fault = cases[0]
            problem = f"{kind} in {len(cases)} of {len(trial.matches)} matches: {fault.cause}"
            advice = _advice(fault.cause, _BY_KIND[kind])
            yield Finding("fail", "fault", problem, advice, fault.detail, match, fault.round)


def _forfeits(trial: TrialRun) -> Iterator[Finding]:
    if forfeits := trial.forfeits():
        problem = f"It forfeited {len(forfeits)} of {len(trial.matches)} matches."
        advice = f"{FORFEIT_RULE} A bot that forfeits most matches gets no points for `works`."
        yield Finding("fail", "forfeit", problem, advice)


def _advice(cause: str, otherwise: str) -> str:
    return next((advice for words, advice in _BY_WORDS.items() if words in cause), otherwise)


def _slow(trial: TrialRun) -> Iterator[Finding]:
    for match in trial.slowest()[:1]:
        part = match.own.slowest_seconds / trial.contest.settings.timeout
        if part > _CLOSE_TO_THE_LIMIT and not match.own.faults["timeout"]:
            problem = f"Its slowest move took {part:.0%} of the limit."
            advice = "On a slower or busier machine it may be late. Stay below half of the limit."
            yield Finding("warning", "slow", problem, advice, "", match, match.slowest_round)


def _grading(trial: TrialRun) -> Iterator[Finding]:
    """A missed rule is a warning. It is a failure only if the bot earns no points at all."""
    rules = [rule for rule in trial.contest.grading if rule.points]
    earns = any(meets(trial, rule) for rule in rules)
    for rule in rules:
        if rule.kind == "beats" and meets(trial, rule) is False:
            share = trial.record(rule.reference).share
            problem = (
                f"It won {share:.0%} against {rule.reference}, and the course gives "
                f"{rule.points:g} of its points for {100 * rule.share:g}%."
            )
            yield _loss_finding(
                "warning" if earns else "fail", "grading", problem, trial, rule.reference
            )


def _results(trial: TrialRun) -> Iterator[Finding]:
    """The first opponent is the weakest, and even a simple bot should beat it."""
    weakest = next(iter(trial.opponents))
    record = trial.record(weakest)
    if record.share <= 0.5 and trial.contest.references:
        problem = f"It does not beat {weakest}: {counted(record.wins, 'win')} in {record.matches}."
        yield _loss_finding("warning", "results", problem, trial, weakest)


def _loss_finding(
    level: Literal["fail", "warning"],
    topic: Literal["results", "grading"],
    problem: str,
    trial: TrialRun,
    opponent: str,
) -> Finding:
    gaps = [
        (match.own.forfeit, match.own.rank - other.rank, other.score - match.own.score, number)
        for number, match in enumerate(trial.matches)
        for other in match.others
        if other.name == opponent
    ]
    advice = (
        "Watch its worst match to see why. A few short matches say little. "
        "For a more reliable result, raise --matches and --rounds."
    )
    return Finding(level, topic, problem, advice, match=trial.matches[max(gaps)[-1]])
