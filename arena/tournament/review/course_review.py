"""Collects the warnings of a whole course."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from arena.tournament.course.spec import Course
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.evidence import evidence_warnings
from arena.tournament.review.idle import IdleResult, idle_warnings
from arena.tournament.review.seeds import ShownSeeds, default_seed_warnings
from arena.tournament.review.warning import GradeWarning, some_of


@dataclass(frozen=True)
class CourseReview:
    course: Course
    results: list[ContestResult]
    sandboxed: bool
    warnings: list[GradeWarning]


def review_course(
    course: Course,
    results: list[ContestResult],
    idle_results: Sequence[IdleResult | None],
    shown_seeds: ShownSeeds,
    *,
    sandboxed: bool,
) -> CourseReview:
    warnings = [*_sandbox_warnings(course, sandboxed), *default_seed_warnings(course)]
    for result, idle in zip(results, idle_results, strict=True):
        warnings += idle_warnings(result, idle)
        warnings += _identical_warnings(result)
        warnings += shown_seeds.warnings(result)
        warnings += evidence_warnings(result)
    return CourseReview(course, results, sandboxed, warnings)


def _sandbox_warnings(course: Course, sandboxed: bool) -> Iterator[GradeWarning]:
    if course.is_graded and not sandboxed:
        yield GradeWarning(
            "no-sandbox",
            None,
            "These grades were made without the sandbox, so a bot could read or change "
            "other bots and the results.",
            "Write 'sandbox: required' in the course file, and use a new --out.",
        )


def _identical_warnings(result: ContestResult) -> Iterator[GradeWarning]:
    if groups := [" = ".join(teams) for teams in result.identical]:
        yield GradeWarning(
            "identical",
            result.contest.name,
            f"Teams handed in the same content: {some_of(groups, '; ')}. "
            "They are rated as one, and get the same points.",
            "Check whether they copied, or handed in a starter kit unchanged.",
            tuple(groups),
        )
