"""Runs a course: admits the entries, plays each league and knockout, and writes the reports."""

import math
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from arena.core.errors import InputError, Warn
from arena.core.text import counted
from arena.tournament.course.spec import SECRET, Course
from arena.tournament.execution.pool import Pool, open_pool
from arena.tournament.league.admission import Admission
from arena.tournament.league.gathering import gather_teams
from arena.tournament.league.idle_matches import play_idle_bot
from arena.tournament.league.match_cache import MatchCache, Progress
from arena.tournament.league.secret_seed import secret_seed
from arena.tournament.pairing import knockout, swiss
from arena.tournament.pairing.schedule import (
    Group,
    Scheduler,
    reference_groups,
    round_robin,
    still_valid,
)
from arena.tournament.ratings import rate
from arena.tournament.records import Entry, MatchRecord
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.reports.feedback import write_feedback
from arena.tournament.reports.grades import write_grades
from arena.tournament.reports.site import write_site
from arena.tournament.review.course_review import CourseReview, review_course
from arena.tournament.review.hand_ins import ClassList
from arena.tournament.review.report import write_report
from arena.tournament.review.seeds import ShownSeeds
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb
from arena.transports.workspace.sandbox_probe import why_unavailable

# How many matches a league has, and the function that plays them.
PlannedLeague = tuple[int, Callable[[], list[MatchRecord]]]


def run_course(
    course: Course,
    out: Path,
    warn: Warn,
    progress: Progress,
    *,
    workers: int | None = None,
    cluster_address: str | None = None,
    in_process: bool = False,
) -> CourseReview:
    """Plays the matches that are not yet stored in the folder `out`."""
    sandboxed = _is_sandboxed(course, in_process, warn)
    _check_out_is_separate(course, out)
    output = OutputDir(out)
    with output.open() as db, open_pool(output.snapshots, workers, cluster_address) as pool:
        seed = secret_seed(output, db) if course.seed == SECRET else course.seed
        # All contests admit their entries first, so that a broken one is reported at the start.
        course, class_lists = _admit(course, output, db, pool, warn, sandboxed, in_process)
        shown_seeds = ShownSeeds(output, db, course)
        admitted = []
        for contest, entries in class_lists:
            sandbox = contest.limits if sandboxed else None
            bots = {entry.name: entry.snapshot for entry in entries if entry.snapshot}
            cache = MatchCache(contest, bots, sandbox, in_process, output, db, pool, progress)
            admitted.append((cache, entries))
        results = [_run_contest(cache, entries, seed, warn) for cache, entries in admitted]
        idle_results = [
            play_idle_bot(cache, result, seed, warn)
            for (cache, _), result in zip(admitted, results, strict=True)
        ]
        review = review_course(course, results, idle_results, shown_seeds, sandboxed=sandboxed)
        shown_seeds.remember(results)

        keys = {match.key for result in results for match in result.matches}
        db.mark_counted(keys)
        output.show_only(keys)
        write_grades(output.grades, results)
        write_feedback(output.feedback, results, db)
        write_site(out, course.title, results)
        write_report(out, review)
    return review


def check_course(
    course: Course,
    out: Path,
    warn: Warn,
    *,
    workers: int | None = None,
    cluster_address: str | None = None,
    in_process: bool = False,
) -> list[ClassList]:
    """Only admits the entries. A tournament in `out` then uses the same names and trials."""
    sandboxed = _is_sandboxed(course, in_process, warn)
    _check_out_is_separate(course, out)
    output = OutputDir(out)
    with output.open() as db, open_pool(output.snapshots, workers, cluster_address) as pool:
        return _admit(course, output, db, pool, warn, sandboxed, in_process)[1]


def _admit(
    course: Course,
    output: OutputDir,
    db: ResultsDb,
    pool: Pool,
    warn: Warn,
    sandboxed: bool,
    in_process: bool,
) -> tuple[Course, list[ClassList]]:
    """Files that were taken from a download are needed only until their snapshots are made."""
    scratch = output.private / "unpacked"
    shutil.rmtree(scratch, ignore_errors=True)  # a run that was killed may have left it
    try:
        course = gather_teams(course, output, db, scratch, warn)
        class_lists = []
        for contest in course.contests:
            sandbox = contest.limits if sandboxed else None
            admission = Admission(contest, output.snapshots, sandbox, pool, in_process=in_process)
            class_lists.append(ClassList(contest, admission.admit_all(warn)))
        return course, class_lists
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _is_sandboxed(course: Course, in_process: bool, warn: Warn) -> bool:
    if course.sandbox == "off":
        return False
    reason = "--in-process runs bots inside the arena" if in_process else why_unavailable()
    if reason and course.sandbox == "required":
        raise InputError(f"the sandbox is required, and cannot be used: {reason.rstrip('.')}.")
    if reason:
        warn(f"no sandbox, so bots can read and change all that you can: {reason.rstrip('.')}.")
    return not reason


def _check_out_is_separate(course: Course, out: Path) -> None:
    """Results inside a submission would change its hash after every match."""
    for contest in course.contests:
        for path in (path for source in contest.sources for path in source):
            if out.resolve().is_relative_to(path.resolve()):
                problem = f"--out lies among the submissions, in {path}."
                raise InputError(f"{problem} Move it, or choose a folder beside them.", out)


def _run_contest(cache: MatchCache, entries: list[Entry], seed: int, warn: Warn) -> ContestResult:
    contest, names = cache.contest, sorted(cache.snapshots)
    if len(names) < max(2, contest.box.game.seats[0]):
        warn(f"{contest.name} is not played: it has {counted(len(names), 'working bot')}.")
        return ContestResult(contest, entries, [], rate(names, []), [])
    seats = min(contest.seats, len(names))
    if seats < contest.seats:
        warn(f"{contest.name} is played with {seats} seats, since no more bots work.")
    references = frozenset(one.name for one in entries if one.is_reference and one.snapshot)
    scheduler = Scheduler(seed, contest.name, len(contest.maps), references)
    teams = [name for name in names if name not in references]
    finalists = min(contest.final, len(teams))

    if contest.format == "swiss" and len(teams) > seats:
        planned, play_league = _swiss(cache, teams, seats, scheduler)
    else:
        planned, play_league = _round_robin(cache, names, seats, scheduler, warn)
    cache.progress.begin(contest.name, planned + knockout.planned_matches(finalists, scheduler))
    matches = play_league()
    best = knockout.qualified(names, matches, references, finalists)
    pairings, final = knockout.play_knockout(best, scheduler, cache.play)
    matches += final
    return ContestResult(contest, entries, matches, rate(names, matches), pairings)


def _round_robin(
    cache: MatchCache, names: list[str], seats: int, scheduler: Scheduler, warn: Warn
) -> PlannedLeague:
    wanted = cache.contest.matches
    groups = _draw(
        cache, "round-robin", scheduler, partial(round_robin, names, seats, wanted, scheduler)
    )
    if seats == 2 and len(groups) < (pairs := math.comb(len(names), 2)):
        warn(
            f"in {scheduler.contest}, {len(groups):,} of the {pairs:,} pairs meet. "
            f"For all to meet, ask for {2 * pairs * scheduler.maps:,} matches."
        )
    rotations = scheduler.rotations(wanted, len(groups) * seats)
    schedule = scheduler.schedule(groups, range(rotations))
    return rotations * len(groups) * seats, lambda: cache.play(schedule)


def _swiss(cache: MatchCache, teams: list[str], seats: int, scheduler: Scheduler) -> PlannedLeague:
    """Reference bots do not play in the Swiss rounds. Every team meets them before those."""
    names, rounds = [*teams, *scheduler.references], cache.contest.swiss_rounds

    def with_references(earlier: list[Group]) -> list[Group]:
        kept = still_valid(earlier, names, seats)
        return kept + reference_groups(sorted(names), seats, scheduler.references, kept)

    against_references = _draw(cache, "references", scheduler, with_references)
    first = _draw(cache, "swiss", scheduler, partial(swiss.first_round, teams, seats, scheduler))
    matches_per_rotation = (len(against_references) + rounds * len(first)) * seats
    rotations = scheduler.rotations(cache.contest.matches, matches_per_rotation)

    def play() -> list[MatchRecord]:
        matches = cache.play(scheduler.schedule(against_references, range(rotations)))
        return matches + swiss.play_swiss(teams, first, rounds, rotations, scheduler, cache.play)

    return rotations * matches_per_rotation, play


def _draw(
    cache: MatchCache, what: str, scheduler: Scheduler, draw: Callable[[list[Group]], list[Group]]
) -> list[Group]:
    """Each draw starts from the stored groups, so that a later run keeps most of its matches."""
    contest = cache.contest
    purpose = (contest.name, what, scheduler.seed, scheduler.maps, contest.seats, contest.matches)
    groups = draw(cache.db.groups(purpose))
    cache.db.save_groups(purpose, groups)
    return groups
