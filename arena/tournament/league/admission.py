"""Turns a contest's submissions into entries: unpacked, built, and tried in a short match."""

import contextlib
import dataclasses
import hashlib
import os
import site
from pathlib import Path

import msgspec
from msgspec.structs import replace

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
from arena.tournament.storage.keys import trial_name
from arena.tournament.submissions.find_bot import with_imports
from arena.tournament.submissions.snapshots import Source, own_source, snapshot_bot, unpack_source
from arena.tournament.submissions.team_names import reference_names, split_pick, was_renamed
from arena.tournament.submissions.unpack import read_files, read_submission
from arena.transports.sandbox.limits import SandboxLimits

_TRIAL_ROUNDS = 10
_TRIAL_SEED = 0


class _TrialResult(msgspec.Struct, frozen=True):
    problem: str = ""  # empty if the bot works
    detail: str = ""
    # A bot may be broken only because a tool is missing. So such a result holds only while the
    # installed tools are the same. If this is empty, the result always holds.
    tools: str = ""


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
        self._tools = _installed_tools()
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
            saved = msgspec.json.decode(self._result_path(snapshot).read_bytes(), type=_TrialResult)
            if saved.tools in ("", self._tools):
                results[snapshot] = saved
        if not results.get(snapshot, _TrialResult()).problem:
            try:
                source.freeze(self._folder, self._sandbox, self._contest.settings.start_timeout)
            except BotError as error:
                # This is not saved, because a full disk or a missing library also fails a build.
                results[snapshot] = _broken(error.fault.cause, error.fault.detail)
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
        return self._folder / trial_name(self._contest.box.game, self._trial_job(snapshot))

    def _save(self, snapshot: Snapshot, result: _TrialResult) -> _TrialResult:
        saved = replace(result, tools=self._tools) if result.problem else result
        with atomic_write(self._result_path(snapshot)) as file:
            file.write(msgspec.json.encode(saved))
        return result


def _installed_tools() -> str:
    """A hash that changes when a program or a Python package is installed or removed."""
    changed = []
    for folder in (*os.get_exec_path(), *site.getsitepackages(), site.getusersitepackages()):
        with contextlib.suppress(OSError):
            changed.append((folder, Path(folder).stat().st_mtime_ns))
    return hashlib.sha256(ascii(changed).encode()).hexdigest()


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
