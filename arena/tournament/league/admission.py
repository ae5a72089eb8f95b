"""Turns a contest's submissions into entries: unpacked, built, and tried in a short match."""

import contextlib
import dataclasses
import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from arena.core import limits
from arena.core.bots.kinds import may_define_players
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import BotError, InputError, Warn
from arena.core.files.atomic_write import atomic_write
from arena.core.results import PlayerResult
from arena.core.text import last_lines, one_line
from arena.tournament.course.spec import Contest
from arena.tournament.records import Entry, Job, Snapshot
from arena.tournament.submissions.find_bot import with_imports
from arena.tournament.submissions.snapshots import Source, own_source, snapshot_bot, unpack_source
from arena.tournament.submissions.team_names import entry_names, split_pick
from arena.tournament.submissions.unpack import read_files, read_submission
from arena.transports.sandbox.limits import SandboxLimits

if TYPE_CHECKING:
    from arena.tournament.execution.pool import Pool

_TRIAL_ROUNDS = 10
_TRIAL_SEED = 0
# The instructor may mend these on the host, so such a verdict is not remembered.
_HOST_WORDS = ("cannot run", "not found", "No module named", "No space left", "quota exceeded")


class _Verdict(msgspec.Struct, frozen=True):
    problem: str = ""
    detail: str = ""


def collect_entries(
    contest: Contest,
    snapshots_folder: Path,
    sandbox: SandboxLimits | None,
    pool: "Pool",
    warn: Warn,
    *,
    in_process: bool = False,
) -> list[Entry]:
    """Reference bots first. A broken one of those is the course's fault, and an `InputError`."""
    snapshots_folder.mkdir(parents=True, exist_ok=True)
    check = _Check(contest, snapshots_folder, sandbox, in_process)
    given: list[str | Path] = [*contest.references, *contest.submissions]
    names = entry_names(contest.references, contest.submissions)
    outcomes = [check.prepare(source) for source in given]
    check.play_trials(pool, [one for one in outcomes if isinstance(one, Snapshot)])

    entries = []
    for name, source, outcome in zip(names, given, outcomes, strict=True):
        is_reference = isinstance(source, str)
        verdict = check.verdicts[outcome] if isinstance(outcome, Snapshot) else outcome
        if isinstance(outcome, Snapshot) and not verdict.problem:
            entries.append(Entry(name, outcome, is_reference))
        elif is_reference:
            problem = f"this reference bot is broken: {verdict.problem}\n{verdict.detail}"
            raise InputError(problem.strip(), source)
        else:
            warn(f"{contest.name}: {name} does not play: {verdict.problem}")
            entries.append(Entry(name, None, problem=verdict.problem, detail=verdict.detail))
    _note_namesakes(contest, names[len(contest.references) :], warn)
    return entries


class _Check:
    """Verdicts are kept on disk, so that a resumed run has the same field as the first."""

    def __init__(
        self, contest: Contest, folder: Path, sandbox: SandboxLimits | None, in_process: bool
    ) -> None:
        self._contest = contest
        self._folder = folder
        self._sandbox = sandbox
        self._in_process = in_process
        self._handed_in = {split_pick(path)[0].absolute() for path in contest.submissions}
        box, seconds = contest.box, contest.settings.start_timeout
        self._partner = (
            snapshot_bot(next(iter(box.bots)), box, folder, sandbox, seconds) if box.bots else None
        )
        self.verdicts: dict[Snapshot, _Verdict] = {}

    def prepare(self, given: str | Path) -> Snapshot | _Verdict:
        box = self._contest.box
        try:
            source = own_source(given, box) if isinstance(given, str) else self._source(given)
        except InputError as error:
            return _broken(str(error))
        snapshot = source.snapshot
        self._recall(snapshot)
        if not self.verdicts.get(snapshot, _Verdict()).problem:
            try:
                source.freeze(self._folder, self._sandbox, self._contest.settings.start_timeout)
            except BotError as error:
                self._remember(snapshot, _broken(error.fault.cause, error.fault.detail))
        return snapshot

    def play_trials(self, pool: "Pool", snapshots: list[Snapshot]) -> None:
        untried = [one for one in dict.fromkeys(snapshots) if one not in self.verdicts]
        if not untried:
            return
        for job, played in pool.play(map(self._trial, untried)):
            self._remember(job.snapshots[0], _judge(played.result.players[0]))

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
        """Any other neighbour of a lone file is another team's."""
        if any(path.is_relative_to(neighbour) for path in self._handed_in):
            return False
        modules = neighbour.rglob("*.py") if neighbour.is_dir() else [neighbour]
        return not any(map(may_define_players, modules))

    def _trial(self, snapshot: Snapshot) -> Job:
        contest = self._contest
        settings = dataclasses.asdict(contest.settings)
        settings["rounds"] = min(contest.settings.rounds, _TRIAL_ROUNDS)
        return Job(
            game=contest.box.game.name,
            settings=settings,
            map_text=contest.maps[0][1],
            seed=_TRIAL_SEED,
            names=("entry", *(f"partner-{seat}" for seat in range(1, contest.seats))),
            snapshots=(snapshot, *[self._partner or snapshot] * (contest.seats - 1)),
            sandbox=dataclasses.asdict(self._sandbox) if self._sandbox else None,
            in_process=self._in_process,
            keep="result",
        )

    def _verdict_path(self, snapshot: Snapshot) -> Path:
        """Named after the whole trial, so that other limits or settings bring a new one."""
        trial = hashlib.sha256(msgspec.json.encode(self._trial(snapshot), order="sorted"))
        return self._folder / f"{snapshot.digest}-{trial.hexdigest()[:16]}.json"

    def _recall(self, snapshot: Snapshot) -> None:
        with contextlib.suppress(FileNotFoundError, msgspec.DecodeError):
            saved = self._verdict_path(snapshot).read_bytes()
            self.verdicts[snapshot] = msgspec.json.decode(saved, type=_Verdict)

    def _remember(self, snapshot: Snapshot, verdict: _Verdict) -> None:
        self.verdicts[snapshot] = verdict
        if not any(words in verdict.problem + verdict.detail for words in _HOST_WORDS):
            with atomic_write(self._verdict_path(snapshot)) as file:
                file.write(msgspec.json.encode(verdict))


def _judge(player: PlayerResult) -> _Verdict:
    """A bot that only stumbles now and then plays, and its faults cost it matches."""
    never_started = player.out_in_round in (0, 1)
    always_fails = sum(player.faults.values()) >= player.decisions
    # One answer can hold several faults, so the count alone would condemn too many.
    from_the_start = any(fault.round <= 1 for fault in player.first_faults)
    if not (from_the_start and (never_started or always_fails)):
        return _Verdict()
    fault = player.first_faults[0]
    when = f"in round {fault.round} of its trial match" if fault.round else "at start-up"
    return _broken(f"{when}: {fault.cause}", fault.detail)


def _broken(problem: str, detail: str = "") -> _Verdict:
    return _Verdict(
        one_line(problem, limits.CAUSE_CHARS), last_lines(detail, limits.TRACEBACK_CHARS)
    )


def _note_namesakes(contest: Contest, names: list[str], warn: Warn) -> None:
    for name, path in zip(names, contest.submissions, strict=True):
        if name not in entry_names([], [path]) + entry_names([], [path.parent]):
            warn(f"{contest.name}: {path} plays as {name}, since its name is taken.")
