"""Admits uploads and reference bots. This runs in a task's process, which keeps its own worker."""

import contextlib
import dataclasses
import shutil
import tempfile
from pathlib import Path

from arena.core import limits
from arena.host.matches.history import Version
from arena.host.matches.redaction import without_paths
from arena.host.records import Verdict
from arena.host.storage.folder import HostFolder
from arena.tournament.course.spec import Contest
from arena.tournament.execution import machine_health
from arena.tournament.execution.pool import Pool, open_pool
from arena.tournament.league.admission import Admission
from arena.tournament.records import Submission, Team
from arena.tournament.submissions.identical import content_hash

_FREE_BYTES = 4 * limits.MB

# These stay open until the process ends, so that the next upload finds a warm worker.
_kept_open = contextlib.ExitStack()
_pools: dict[Path, Pool] = {}
_admissions: dict[tuple[Path, str], Admission] = {}


def check_references(folder: HostFolder, contest: Contest, sandboxed: bool) -> list[Version]:
    """A broken reference bot is an `InputError`."""
    return [
        Version(one.name, None, content_hash(one.snapshot, folder.snapshots), one.snapshot)
        for one in _admission(folder, contest, sandboxed).admit_all(lambda _: None)
        if one.snapshot
    ]


def check_upload(folder: HostFolder, contest: Contest, sandboxed: bool, path: Path) -> Verdict:
    """Raises `OSError` if the machine may be the reason why the bot does not work."""
    with path.open("rb"):  # a file that the server has lost is not the team's mistake
        pass
    entry = _admission(folder, contest, sandboxed).admit(Submission(Team("team"), path))
    if not entry.snapshot:
        _check_disks(folder)
    log = "\n".join([entry.detail, *(f"Passed over: {one}" for one in entry.passed_over)])
    return Verdict(
        entry.snapshot,
        without_paths(entry.problem, folder.path),
        without_paths(log.strip("\n"), folder.path),
        entry.played,
        content=content_hash(entry.snapshot, folder.snapshots) if entry.snapshot else "",
    )


def check_machine(folder: HostFolder, contest: Contest, sandboxed: bool, path: Path) -> None:
    """Raises an error unless the upload can be read, and a bot that is known to work passes."""
    path.open("rb").close()
    _check_disks(folder)
    tempfile.TemporaryFile(dir=folder.snapshots).close()
    working = [*contest.box.bots, *contest.references][:1]
    own = dataclasses.replace(contest, sources=[], submissions=[], references=working)
    # A new folder has no saved result, so the trial match is really played.
    with tempfile.TemporaryDirectory() as scratch, open_pool(Path(scratch), 1) as pool:
        sandbox = contest.limits if sandboxed else None
        Admission(own, Path(scratch), sandbox, pool).admit_all(lambda _: None)


def _check_disks(folder: HostFolder) -> None:
    machine_health.check_disk()
    if shutil.disk_usage(folder.snapshots).free < _FREE_BYTES:
        raise OSError(f"the disk of {folder.path} is full")


def _admission(folder: HostFolder, contest: Contest, sandboxed: bool) -> Admission:
    snapshots = folder.snapshots
    if snapshots not in _pools:
        _pools[snapshots] = _kept_open.enter_context(open_pool(snapshots, 1))
    if (snapshots, contest.name) not in _admissions:
        own = dataclasses.replace(contest, sources=[], submissions=[])
        sandbox = contest.limits if sandboxed else None
        _admissions[snapshots, contest.name] = Admission(own, snapshots, sandbox, _pools[snapshots])
    return _admissions[snapshots, contest.name]
