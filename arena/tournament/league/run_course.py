"""Runs a course: entries, league, final, ratings, and then the site and the gradebook."""

import math
from collections.abc import Callable
from pathlib import Path

from arena.core.errors import InputError, Warn
from arena.core.text import counted
from arena.tournament.course.spec import Course
from arena.tournament.execution.pool import open_pool
from arena.tournament.league.admission import collect_entries
from arena.tournament.league.match_cache import Ground, Progress
from arena.tournament.pairing import knockout, swiss
from arena.tournament.pairing.schedule import (
    Dealer,
    Table,
    reference_tables,
    round_robin,
    still_seated,
)
from arena.tournament.ratings import rate
from arena.tournament.records import Entry, MatchRecord
from arena.tournament.reports.contest_result import Report
from arena.tournament.reports.feedback import write_feedback
from arena.tournament.reports.grades import write_grades
from arena.tournament.reports.site import write_site
from arena.tournament.storage.output_dir import Folder
from arena.transports.workspace.sandbox_probe import why_unavailable

# How many matches a league has, and the function that plays them.
League = tuple[int, Callable[[], list[MatchRecord]]]


def run_course(
    course: Course,
    out: Path,
    warn: Warn,
    progress: Progress,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    in_process: bool = False,
) -> list[Report]:
    """Plays whatever the folder `out` does not hold yet."""
    sandboxed = _is_sandboxed(course, in_process, warn)
    _check_apart(course, out)
    folder = Folder(out)
    with folder.open() as store, open_pool(folder.snapshots, workers, scheduler) as pool:
        # All entries come first, so that nobody learns of a broken one after a night's play.
        fields = []
        for contest in course.contests:
            sandbox = contest.limits if sandboxed else None
            entries = collect_entries(
                contest, folder.snapshots, sandbox, pool, warn, in_process=in_process
            )
            bots = {entry.name: entry.snapshot for entry in entries if entry.snapshot}
            ground = Ground(contest, bots, sandbox, in_process, folder, store, pool, progress)
            fields.append((ground, entries))
        reports = [_run_contest(ground, entries, course.seed, warn) for ground, entries in fields]

        keys = {match.key for report in reports for match in report.matches}
        store.mark_counted(keys)
        folder.show_only(keys)
        write_grades(folder.grades, reports)
        write_feedback(folder.feedback, reports, store)
        write_site(out, course.title, reports)
    return reports


def _is_sandboxed(course: Course, in_process: bool, warn: Warn) -> bool:
    if course.sandbox == "off":
        return False
    reason = "--in-process runs bots inside the arena" if in_process else why_unavailable()
    if reason and course.sandbox == "required":
        raise InputError(f"the sandbox is required, and cannot be used: {reason.rstrip('.')}.")
    if reason:
        warn(f"no sandbox, so bots can read and change all that you can: {reason.rstrip('.')}.")
    return not reason


def _check_apart(course: Course, out: Path) -> None:
    """Or a team's snapshot would hold the results, and change with every match."""
    for contest in course.contests:
        for submission in contest.submissions:
            if out.resolve().is_relative_to(submission.resolve()):
                problem = f"--out lies among the submissions, in {submission}."
                raise InputError(f"{problem} Move it, or choose a folder beside them.", out)


def _run_contest(ground: Ground, entries: list[Entry], seed: int, warn: Warn) -> Report:
    contest, names = ground.contest, sorted(ground.snapshots)
    if len(names) < max(2, contest.box.game.seats[0]):
        warn(f"{contest.name} is not played: it has {counted(len(names), 'working bot')}.")
        return Report(contest, entries, [], rate(names, []), [])
    seats = min(contest.seats, len(names))
    if seats < contest.seats:
        warn(f"{contest.name} is played with {seats} seats, since no more bots work.")
    references = frozenset(one.name for one in entries if one.is_reference and one.snapshot)
    dealer = Dealer(seed, contest.name, len(contest.maps), references)
    teams = [name for name in names if name not in references]
    finalists = min(contest.final, len(teams))

    if contest.format == "swiss" and len(teams) > seats:
        planned, play_league = _swiss(ground, teams, seats, dealer)
    else:
        planned, play_league = _round_robin(ground, names, seats, dealer, warn)
    ground.progress.begin(contest.name, planned + knockout.planned_matches(finalists, dealer))
    matches = play_league()
    ratings = rate(names, matches)

    best = [rating.name for rating in ratings if rating.name not in references][:finalists]
    ties, final = knockout.play_knockout(best, dealer, ground.play)
    if final:
        matches += final
        ratings = rate(names, matches)
    return Report(contest, entries, matches, ratings, ties)


def _round_robin(
    ground: Ground, names: list[str], seats: int, dealer: Dealer, warn: Warn
) -> League:
    wanted = ground.contest.matches
    tables = _draw(
        ground, "round-robin", dealer, lambda old: round_robin(names, seats, wanted, dealer, old)
    )
    if seats == 2 and len(tables) < (pairs := math.comb(len(names), 2)):
        warn(
            f"in {dealer.contest}, {len(tables):,} of the {pairs:,} pairs meet. "
            f"For all to meet, ask for {2 * pairs * dealer.maps:,} matches."
        )
    laps = dealer.laps(wanted, len(tables) * seats)
    return laps * len(tables) * seats, lambda: ground.play(dealer.fixtures(tables, range(laps)))


def _swiss(ground: Ground, teams: list[str], seats: int, dealer: Dealer) -> League:
    """Reference bots stay out of the rounds. Every team meets them beforehand, on equal terms."""
    names, rounds = [*teams, *dealer.references], ground.contest.swiss_rounds

    def with_references(earlier: list[Table]) -> list[Table]:
        kept = still_seated(earlier, names, seats)
        return kept + reference_tables(sorted(names), seats, dealer.references, kept)

    trials = _draw(ground, "references", dealer, with_references)
    first = _draw(ground, "swiss", dealer, lambda old: swiss.first_round(teams, seats, dealer, old))
    matches_a_lap = (len(trials) + rounds * len(first)) * seats
    laps = dealer.laps(ground.contest.matches, matches_a_lap)

    def play() -> list[MatchRecord]:
        matches = ground.play(dealer.fixtures(trials, range(laps)))
        return matches + swiss.play_swiss(teams, first, rounds, laps, dealer, ground.play)

    return laps * matches_a_lap, play


def _draw(
    ground: Ground, what: str, dealer: Dealer, draw: Callable[[list[Table]], list[Table]]
) -> list[Table]:
    """Each draw starts from the last one for the same purpose."""
    contest = ground.contest
    purpose = (contest.name, what, dealer.seed, dealer.maps, contest.seats, contest.matches)
    tables = draw(ground.store.tables(purpose))
    ground.store.keep_tables(purpose, tables)
    return tables
