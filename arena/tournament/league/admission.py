"""Turns a contest's submissions into entries: unpacked, built, and tried in a short match."""

import contextlib
import dataclasses
import hashlib
import os
import site
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from arena.core import limits
from arena.core.bots.kinds import may_define_players
from arena.core.bots.lookup import is_script_bot
from arena.core.bots.manifest import MANIFEST
from arena.core.errors import BotError, InputError, Warn
from arena.core.files.atomic_write import atomic_write
from arena.core.machine import max_parallel_bots
from arena.core.results import PlayerResult
from arena.core.text import last_lines, one_line
from arena.tournament.course.spec import Contest
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.pool import Pool
from arena.tournament.records import Entry, Job, Snapshot, Submission
from arena.tournament.storage.keys import trial_name
from arena.tournament.submissions.first_release import first_release_sources
from arena.tournament.submissions.snapshots import Source, own_source, snapshot_bot, source_of
from arena.tournament.submissions.team_names import reference_names, split_pick
from arena.transports.python.messages import picked
from arena.transports.sandbox.limits import SandboxLimits
from arena.unpacking.find_bot import only_handout, with_imports
from arena.unpacking.known_files import HANDOUT, KnownFiles
from arena.unpacking.unpack import read_files
from arena.unpacking.unpacked_bot import UnpackedBot, bot_fingerprints, split_choice, unpack_bot

_TRIAL_ROUNDS = 10
_TRIAL_SEED = 0
_PLAYED_BEFORE = "; it played in an earlier run"
_LISTED = 10  # bots that were passed over


class _TrialResult(msgspec.Struct, frozen=True):
    problem: str = ""  # empty if the bot works
    detail: str = ""
    # A bot may be broken only because a tool is missing. So such a result holds only while the
    # installed tools are the same. If this is empty, the result always holds.
    tools: str = ""
    classes: tuple[str, ...] | None = None  # in `players`; the first release did not save them


class _Bot(NamedTuple):
    """What was found in a submission, before its trial match."""

    snapshot: Snapshot
    file: str
    pick: str | None
    passed_over: dict[str, str]  # with the reasons
    modules: frozenset[Path] = frozenset()  # that a lone file imports from beside it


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
        self._known = KnownFiles()
        for path in contest.handout:
            self._known.add_handout(path)
        folder.mkdir(parents=True, exist_ok=True)
        self._has_old_trials = any(
            b'"classes"' not in p.read_bytes() for p in folder.glob("*.json")
        )
        box, seconds = contest.box, contest.settings.start_timeout
        self._partner = (
            snapshot_bot(next(iter(box.bots)), box, folder, sandbox, seconds) if box.bots else None
        )

    def admit(self, submission: Submission) -> Entry:
        """Admits one submission, which need not be among those of the contest."""
        [tried] = self._try([submission])
        return _entry(submission.team.name, submission, *tried)

    def admit_all(self, warn: Warn) -> list[Entry]:
        """The contest's reference bots and submissions. A broken reference is an `InputError`."""
        contest, references = self._contest, self._contest.references
        # A course server's uploads have no sources. Each plays the bot that its verdict named,
        # whatever the other teams have handed in since.
        if contest.sources and len(contest.submissions) > 1:
            paths = (_path_and_pick(one)[0] for one in contest.submissions)
            self._known.count_teams(bot_fingerprints(p, contest.box, self._known) for p in paths)
        outcomes = self._try([*references, *contest.submissions])
        helpers = {path for bot, _ in outcomes if bot for path in bot.modules}
        tried = iter(outcomes)
        entries = []
        for name, reference in zip(reference_names(references), references, strict=True):
            entries.append(entry := _entry(name, None, *next(tried)))
            if not entry.snapshot:
                problem = f"this reference bot is broken: {entry.problem}\n{entry.detail}"
                raise InputError(problem.strip(), reference)
        for one in contest.submissions:
            entry = _entry(one.team.name, one, *next(tried))
            if one.path.absolute() in helpers and not (one.team.members or one.origin.id):
                warn(f"{contest.name}: {one.path} is no team. It is a module that a bot imports.")
                continue
            entries.append(entry)
            if any(_PLAYED_BEFORE in line for line in entry.passed_over):
                warn(f"{contest.name}: {entry.name} now plays {entry.played}, not its earlier bot.")
            if not entry.snapshot:
                warn(f"{contest.name}: {entry.name} does not play: {entry.problem}")
        return entries

    def _try(self, given: list[str | Submission]) -> list[tuple[_Bot | None, _TrialResult]]:
        """A string is a reference bot. Builds run at the same time, and so do trial matches."""
        results: dict[Snapshot, _TrialResult] = {}
        bots = self._build_all(given, results)
        snapshots = dict.fromkeys(one.snapshot for one in bots if isinstance(one, _Bot))
        if untried := [snapshot for snapshot in snapshots if snapshot not in results]:
            for job, played in self._pool.play(map(self._trial_job, untried)):
                own = job.snapshots[0]
                classes = played.classes[0] if played.classes else ()
                result = replace(_judge(played.result.players[0]), classes=classes)
                results[own] = self._save(own, result)
        return [
            (one, results[one.snapshot]) if isinstance(one, _Bot) else (None, one) for one in bots
        ]

    def _build_all(
        self, given: list[str | Submission], results: dict[Snapshot, _TrialResult]
    ) -> list[_Bot | _TrialResult]:
        """Adds a bot's result to `results` if one was saved earlier, or if its build fails."""
        bots: list[_Bot | _TrialResult] = []
        builds: dict[Snapshot, Future[Snapshot]] = {}
        at_once, seconds = max_parallel_bots(), self._contest.settings.start_timeout
        with ThreadPoolExecutor(at_once) as builders:
            for one in given:
                try:
                    source, bot = self._find(one)
                except InputError as error:
                    bots.append(_broken(str(error)))
                    continue
                bots.append(bot)
                if saved := self._saved(bot.snapshot):
                    results[bot.snapshot] = saved
                if (saved and saved.problem) or bot.snapshot in builds:
                    continue
                if not source.needs_build:
                    source.freeze(self._folder, self._sandbox, seconds)
                    continue
                # A build that waited for a thread would keep all its files in memory.
                if len(running := [b for b in builds.values() if not b.done()]) >= at_once:
                    wait(running, return_when=FIRST_COMPLETED)
                build = builders.submit(source.freeze, self._folder, self._sandbox, seconds)
                builds[bot.snapshot] = build
        for snapshot, build in builds.items():
            try:
                build.result()
            except BotError as error:
                # This is not saved, because a full disk or a missing library also fails a build.
                results[snapshot] = _broken(error.fault.cause, error.fault.detail)
        return bots

    def _saved(self, snapshot: Snapshot) -> _TrialResult | None:
        with contextlib.suppress(FileNotFoundError, msgspec.DecodeError):
            saved = msgspec.json.decode(self._result_path(snapshot).read_bytes(), type=_TrialResult)
            if saved.tools in ("", self._tools):
                return saved
        return None

    def _find(self, given: str | Submission) -> tuple[Source, _Bot]:
        box = self._contest.box
        if isinstance(given, str):
            source = own_source(given, box)
            file, pick = split_pick(source.snapshot.main)
            return source, _Bot(source.snapshot, file.as_posix(), pick, {})
        if given.problem:
            raise InputError(given.problem)
        path, pick = _path_and_pick(given)
        chosen, chosen_pick = split_choice(given.bot)
        pick = chosen_pick or pick
        if path.suffix.lower() == ".py" and path.is_file() and chosen in ("", path.name):
            files = read_files(path.parent, [path])  # first, since it refuses what is unreadable
            if may_define_players(path):
                modules = with_imports(path, self._is_helper)
                files |= read_files(path.parent, modules)
                spread = min(self._known.spread(file.data) for file in files.values())
                if spread == HANDOUT and not chosen:
                    raise only_handout()
                source = Source(files, path.name, pick)
                return source, _Bot(source.snapshot, path.name, pick, {}, frozenset(modules[1:]))
        bot = unpack_bot(path, box, self._known, f"{chosen}:{pick or ''}", self._is_helper)
        source, passed_over = source_of(bot, box), dict(bot.passed_over)
        for file_name, earlier in self._played_in_first_release(path, bot).items():
            if file_name is None:
                source = earlier
                break
            passed_over[file_name] += _PLAYED_BEFORE
        return source, _Bot(source.snapshot, bot.shown, pick, passed_over)

    def _played_in_first_release(self, path: Path, bot: UnpackedBot) -> dict[str | None, Source]:
        sources = first_release_sources(path, bot) if self._has_old_trials else {}
        return {
            key: source
            for key, source in sources.items()
            if self._saved(source.snapshot) == _TrialResult()
            and (self._folder / f"{source.snapshot.digest}.zip").exists()
        }

    def _is_helper(self, neighbour: Path) -> bool:
        """Whether a module next to a single file is a helper, and not another team's bot."""
        if neighbour.is_dir() and any(path.is_relative_to(neighbour) for path in self._handed_in):
            return False
        modules = neighbour.rglob("*.py") if neighbour.is_dir() else [neighbour]
        if neighbour in self._handed_in and is_script_bot(neighbour, self._contest.box):
            return False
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


def _path_and_pick(submission: Submission) -> tuple[Path, str | None]:
    path, pick = split_pick(submission.path.absolute())
    return path.parent if path.name == MANIFEST else path, pick


def _entry(
    name: str, submission: Submission | None, bot: _Bot | None, result: _TrialResult
) -> Entry:
    entry = Entry(name, None, None, result.problem, result.detail)
    if submission:
        entry = replace(entry, team=submission.team, origin=submission.origin)
    if not bot:
        return entry
    played, others, classes = bot.file, {}, list(result.classes or ())
    if (index := picked(bot.pick, classes)) is not None:
        played = f"{bot.file} ({classes[index]})"
        reason = "another entry was chosen" if bot.pick else "the first entry of `players` plays"
        others = {f"{bot.file}:{n} ({one})": reason for n, one in enumerate(classes) if n != index}
    elif classes:
        listed = ", ".join(f"{number} or {one}" for number, one in enumerate(classes))
        problem = f"`players` has no entry '{bot.pick}'. Choose one of: {listed}."
        entry = replace(entry, problem=one_line(problem, limits.CAUSE_CHARS))
    lines = [f"{other}: {reason}" for other, reason in (others | bot.passed_over).items()]
    if len(lines) > _LISTED + 1:
        lines[_LISTED:] = [f"{len(lines) - _LISTED} more bots"]
    return replace(
        entry,
        snapshot=None if entry.problem else bot.snapshot,
        played=one_line(played, limits.CAUSE_CHARS),
        passed_over=tuple(one_line(line, limits.CAUSE_CHARS) for line in lines),
    )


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
