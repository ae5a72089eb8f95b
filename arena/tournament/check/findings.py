"""Judges a checkup: what fails, what is only a risk, and what to do about each."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from arena.core.errors import FAULT_KINDS, FaultKind
from arena.core.results import FirstFault
from arena.core.text import counted
from arena.tournament.check.trial_run import Bout, Checkup
from arena.tournament.course.spec import Rule

_CLOSE_TO_THE_LIMIT = 0.5  # the course's machine may be half as fast
_CAUSES_SHOWN = 3  # of one kind; a cause that quotes a value differs in every match

_BY_KIND: dict[FaultKind, str] = {
    "error": "Each such call counts as no action. Mend what the error names.",
    "invalid": "Such an answer is not played. Give it the form that the game's protocol asks for.",
    "timeout": "A late answer is thrown away. Read the clock in loops and searches, answer well "
    "before the limit, and move what can be prepared into set-up.",
    "crash": "The bot sits out the rest of such a match. Keep its process alive to the end.",
}
_LESS_MEMORY = "Keep less from round to round, and bound caches and searches."
# What these words in a cause most often mean, whatever the kind of fault.
_BY_WORDS = {
    "is not installed": "Hand in the bot's own modules with it, in one folder or zip. Of other "
    "packages, use only those that the course has installed.",
    "FileNotFoundError": "A lone file is handed in without its data. Put both in a folder, check "
    "that, and open files by a path that starts at `__file__`.",
    "MB of memory": _LESS_MEMORY,
    "MemoryError": _LESS_MEMORY,
    "cannot run": "Install that tool, or correct the command in bot.yaml.",
    "hung:": "Look for a loop that never ends, or a read that waits for input. A program must "
    "flush its output after each answer.",
    "after the limit": _BY_KIND["timeout"],
}
_BROKEN = "A tournament would not let it play. Mend this first, and check again."


class Finding(NamedTuple):
    level: Literal["fail", "warning"]
    topic: Literal["broken", "fault", "slow", "results", "grading", "sandbox"]
    problem: str
    advice: str
    detail: str = ""  # a traceback or build log
    bout: Bout | None = None  # a match that shows it
    round: int | None = None


def judge(checkup: Checkup, missing_sandbox: str | None) -> list[Finding]:
    """Failures first. `missing_sandbox` is why one that the course requires was not used."""
    findings = [*_broken(checkup), *_faults(checkup), *_slow(checkup)]
    if is_complete(checkup):
        findings += _grading(checkup) if checkup.contest.grading else _results(checkup)
    if missing_sandbox:
        problem = f"The course's sandbox and its limits were not tried: {missing_sandbox}."
        advice = "Check once on Linux with bubblewrap, for example in the course's CI."
        findings.append(Finding("warning", "sandbox", problem, advice))
    return sorted(findings, key=lambda finding: finding.level != "fail")


def is_complete(checkup: Checkup) -> bool:
    return 0 < checkup.planned == len(checkup.bouts)


def meets(checkup: Checkup, rule: Rule) -> bool | None:
    """None if this check cannot tell."""
    if not checkup.entry:
        return None
    if not checkup.entry.snapshot:
        return False
    if rule.kind == "beats" and is_complete(checkup):
        return checkup.record(rule.reference).reaches(rule.share)
    return True if rule.kind == "works" else None


def describe(rule: Rule) -> str:
    match rule.kind:
        case "works":
            return "works"
        case "beats":
            return f"wins {100 * rule.share:g}% against {rule.reference}"
        case "rank":
            return f"is among the best {rule.rank}"


def _broken(checkup: Checkup) -> Iterator[Finding]:
    if (entry := checkup.entry) and not entry.snapshot:
        advice = _advice(entry.problem, _BROKEN)
        yield Finding("fail", "broken", f"It is broken: {entry.problem}", advice, entry.detail)


def _faults(checkup: Checkup) -> Iterator[Finding]:
    for kind in FAULT_KINDS:
        by_cause: dict[str, list[tuple[Bout, FirstFault]]] = {}
        for bout in checkup.bouts:
            for fault in bout.own.first_faults:
                if fault.kind == kind:
                    by_cause.setdefault(fault.cause, []).append((bout, fault))
        for cases in sorted(by_cause.values(), key=len, reverse=True)[:_CAUSES_SHOWN]:
            bout, fault = cases[0]
            problem = f"{kind} in {len(cases)} of {len(checkup.bouts)} matches: {fault.cause}"
            advice = _advice(fault.cause, _BY_KIND[kind])
            yield Finding("fail", "fault", problem, advice, fault.detail, bout, fault.round)


def _advice(cause: str, otherwise: str) -> str:
    return next((advice for words, advice in _BY_WORDS.items() if words in cause), otherwise)


def _slow(checkup: Checkup) -> Iterator[Finding]:
    for bout in checkup.slowest()[:1]:
        part = bout.own.slowest_seconds / checkup.contest.settings.timeout
        if part > _CLOSE_TO_THE_LIMIT and not bout.own.faults["timeout"]:
            problem = f"Its slowest move took {part:.0%} of the limit."
            advice = "On a slower or busier machine it may be late. Stay below half of the limit."
            yield Finding("warning", "slow", problem, advice, "", bout, bout.slowest_round)


def _grading(checkup: Checkup) -> Iterator[Finding]:
    """A missed rule costs points. The bot fails only if no rule that can be tried gives it any."""
    rules = [rule for rule in checkup.contest.grading if rule.points]
    earns = any(meets(checkup, rule) for rule in rules)
    for rule in rules:
        if meets(checkup, rule) is False:
            share = checkup.record(rule.reference).share
            problem = (
                f"It won {share:.0%} against {rule.reference}, and the course gives "
                f"{rule.points:g} of its points for {100 * rule.share:g}%."
            )
            yield _lost("warning" if earns else "fail", "grading", problem, checkup, rule.reference)


def _results(checkup: Checkup) -> Iterator[Finding]:
    """Opponents are listed from the weakest, and a first bot should beat that one."""
    weakest = next(iter(checkup.opponents))
    record = checkup.record(weakest)
    if record.share <= 0.5 and checkup.contest.references:
        problem = f"It does not beat {weakest}: {counted(record.wins, 'win')} in {record.matches}."
        yield _lost("warning", "results", problem, checkup, weakest)


def _lost(
    level: Literal["fail", "warning"],
    topic: Literal["results", "grading"],
    problem: str,
    checkup: Checkup,
    opponent: str,
) -> Finding:
    gaps = [
        (bout.own.rank - other.rank, other.score - bout.own.score, number)
        for number, bout in enumerate(checkup.bouts)
        for other in bout.others
        if other.name == opponent
    ]
    advice = (
        "Watch its worst match to see why. Few short matches are a rough guide: "
        "--matches and --rounds give a surer one."
    )
    return Finding(level, topic, problem, advice, bout=checkup.bouts[max(gaps)[-1]])
