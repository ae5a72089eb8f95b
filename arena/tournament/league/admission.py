"""Turns a contest's submissions into entries: unpacked, built, and tried in a short match."""

import contextlib
import dataclasses
import hashlib
from pathlib import Path

import msgspec

from arena.core import limits
from arena.core.bots.kinds import may_define_players
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import BotError, InputError, Warn
from arena.core.files.atomic_write import atomic_write
from arena.core.results import PlayerResult
from arena.core.text import last_lines, one_line
from arena.tournament.course.spec import Contest
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.records import Entry, Job, Snapshot, Submission, Team
from arena.tournament.submissions.find_bot import with_imports
from arena.tournament.submissions.snapshots import Source, own_source, snapshot_bot, unpack_source
from arena.tournament.submissions.team_names import reference_names, split_pick, was_renamed
from arena.tournament.submissions.unpack import read_files, read_submission
from arena.transports.sandbox.limits import SandboxLimits

_TRIAL_ROUNDS = 10
_TRIAL_SEED = 0
# Changing this list renames the saved trial results, so every entry would be tried again.
_HASHED_FIELDS = ("game", "settings", "map_text", "seed", "names", "sandbox", "in_process", "keep")
# The instructor can fix these problems on the machine, so a result that names one is not saved.
_MACHINE_WORDS = ("cannot run", "not found", "No module named", "No space left", "quota exceeded")


class _TrialResult(msgspec.Struct, frozen=True):
    problem: str = ""  # empty if the bot works
    detail: str = ""


class Admission:
    """Trial results are saved in `folder`, so that a resumed run admits the same entries."""

    def __init__(
        self,
        contest: Contest,
        folder: Path,
        sandbox: SandboxLimits | None,
        pool: Pool,
        *,
        in_process: bool = False,
    ) -> None:
        self._contest = contest
        self._folder = folder
        self._sandbox = sandbox
        self._pool = pool
        self._in_process = in_process
        self._handed_in = {split_pick(one.path)[0].absolute() for one in contest.submissions}
        folder.mkdir(parents=True, exist_ok=True)
        box, seconds = contest.box, contest.settings.start_timeout
        self._partner = (
            snapshot_bot(next(iter(box.bots)), box, folder, sandbox, seconds) if box.bots else None
        )

    def admit(self, submission: Submission) -> Entry:
        """Admits one submission, which need not be among those of the contest."""
        [tried] = self._try([submission.path])
        return _entry(submission.team.name, submission.team, *tried)

    def admit_all(self, warn: Warn) -> list[Entry]:
        """The contest's reference bots and submissions. A broken reference is an `InputError`."""
        contest, references = self._contest, self._contest.references
        tried = iter(self._try([*references, *(one.path for one in contest.submissions)]))
        entries = []
        for name, reference in zip(reference_names(references), references, strict=True):
            entries.append(entry := _entry(name, None, *next(tried)))
            if not entry.snapshot:
                problem = f"this reference bot is broken: {entry.problem}\n{entry.detail}"
                raise InputError(problem.strip(), reference)
        for one in contest.submissions:
            entries.append(entry := _entry(one.team.name, one.team, *next(tried)))
            if not entry.snapshot:
                warn(f"{contest.name}: {entry.name} does not play: {entry.problem}")
        for one in filter(was_renamed, contest.submissions):
            warn(f"{contest.name}: {one.path} plays as {one.team.name}, since its name is taken.")
        return entries

    def _try(self, bots: list[str | Path]) -> list[tuple[Snapshot | None, _TrialResult]]:
        """A string is a reference bot. The trial matches are played at the same time."""
        results: dict[Snapshot, _TrialResult] = {}
        built = [self._build(bot, results) for bot in bots]
        snapshots = dict.fromkeys(one for one in built if isinstance(one, Snapshot))
        if untried := [snapshot for snapshot in snapshots if snapshot not in results]:
            for job, played in self._pool.play(map(self._trial_job, untried)):
                own = job.snapshots[0]
                results[own] = self._save(own, _judge(played.result.players[0]))
        return [(one, results[one]) if isinstance(one, Snapshot) else (None, one) for one in built]

    def _build(
        self, bot: str | Path, results: dict[Snapshot, _TrialResult]
    ) -> Snapshot | _TrialResult:
        """Adds the bot's result to `results` if one was saved earlier, or if its build fails."""
        box = self._contest.box
        try:
            source = own_source(bot, box) if isinstance(bot, str) else self._source(bot)
        except InputError as error:
            return _broken(str(error))
        snapshot = source.snapshot
        with contextlib.suppress(FileNotFoundError, msgspec.DecodeError):
            saved = self._result_path(snapshot).read_bytes()
            results[snapshot] = msgspec.json.decode(saved, type=_TrialResult)
        if not results.get(snapshot, _TrialResult()).problem:
            try:
                source.freeze(self._folder, self._sandbox, self._contest.settings.start_timeout)
            except BotError as error:
                failed = _broken(error.fault.cause, error.fault.detail)
                results[snapshot] = self._save(snapshot, failed)
        return snapshot

    def _source(self, given: Path) -> Source:
        path, pick = split_pick(given.absolute())
        if path.name == MANIFEST:
            path = path.parent
        if path.suffix.lower() == ".py" and path.is_file():
            files = read_files(path.parent, [path])  # first, since it refuses what is unreadable
            if may_define_players(path):
                files |= read_files(path.parent, with_imports(path, self._is_helper))
                return Source(files, path.name, pick)
        return unpack_source(read_submission(path), self._contest.box, pick)

    def _is_helper(self, neighbour: Path) -> bool:
        """Whether a module next to a single file is a helper, and not another team's bot."""
        if any(path.is_relative_to(neighbour) for path in self._handed_in):
            return False
        modules = neighbour.rglob("*.py") if neighbour.is_dir() else [neighbour]
        return not any(map(may_define_players, modules))

    def _trial_job(self, snapshot: Snapshot) -> Job:
        contest, partner = self._contest, self._partner or snapshot
        rounds = min(contest.settings.rounds, _TRIAL_ROUNDS)
        return make_job(
            contest.box.game.name,
            dataclasses.replace(contest.settings, rounds=rounds),
            contest.maps[0][1],
            _TRIAL_SEED,
            {"entry": snapshot} | {f"partner-{seat}": partner for seat in range(1, contest.seats)},
            keep="result",
            sandbox=self._sandbox,
            in_process=self._in_process,
        )

    def _result_path(self, snapshot: Snapshot) -> Path:
        """Named after a hash of the trial, so that other limits or settings need a new trial."""
        job = self._trial_job(snapshot)
        values = {name: getattr(job, name) for name in _HASHED_FIELDS}
        values["snapshots"] = [one.hashed_values() for one in job.snapshots]
        trial = hashlib.sha256(msgspec.json.encode(values, order="sorted"))
        return self._folder / f"{snapshot.digest}-{trial.hexdigest()[:16]}.json"

    def _save(self, snapshot: Snapshot, result: _TrialResult) -> _TrialResult:
        if not any(words in result.problem + result.detail for words in _MACHINE_WORDS):
            with atomic_write(self._result_path(snapshot)) as file:
                file.write(msgspec.json.encode(result))
        return result


def _entry(name: str, team: Team | None, snapshot: Snapshot | None, result: _TrialResult) -> Entry:
    return Entry(name, None if result.problem else snapshot, team, result.problem, result.detail)


def _judge(player: PlayerResult) -> _TrialResult:
    """A bot that has faults only now and then is admitted."""
    never_started = player.out_in_round in (0, 1)
    always_fails = sum(player.faults.values()) >= player.decisions
    # One answer can hold several faults, so the count alone would reject too many bots.
    from_the_start = any(fault.round <= 1 for fault in player.first_faults)
    if not (from_the_start and (never_started or always_fails)):
        return _TrialResult()
    fault = player.first_faults[0]
    when = f"in round {fault.round} of its trial match" if fault.round else "at start-up"
    return _broken(f"{when}: {fault.cause}", fault.detail)


def _broken(problem: str, detail: str = "") -> _TrialResult:
    return _TrialResult(
        one_line(problem, limits.CAUSE_CHARS), last_lines(detail, limits.TRACEBACK_CHARS)
    )
