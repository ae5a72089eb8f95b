"""Plays matches on a Dask cluster whose machines share no disk. See docs/cluster.md."""

import asyncio
import contextlib
import functools
import hashlib
import logging
import queue
import shutil
import time
import warnings
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

import distributed
from distributed.versions import VersionMismatchWarning

import arena
from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.files.folder_walk import is_clutter, walk_folder
from arena.tournament.execution.local_workers import JobOutcome, LocalWorkers, MachineError
from arena.tournament.records import Job, MachineFailure
from arena.transports.workspace import sandbox_probe

dask: Any = distributed  # most of it has no type annotations

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 60.0
_COUNT_SECONDS = 1.0
_SEND_TRIES = 5
_PREFIX = "arena/"  # a plugin is named arena/CLIENT_ID/ or arena/CLIENT_ID/DIGEST
_SAME_DASK = "Install the same version of Dask on every machine, and start their Dask again."
_SAME_ARENA = "Install the same arena on every machine, and start their Dask again."


class DaskWorkers:
    """Sends bots as Dask plugins, because every worker gets those, even one that joins later."""

    def __init__(self, snapshots_folder: Path, address: str) -> None:
        self._folder = snapshots_folder
        self._address = address
        # Dask would print tracebacks for failures that this class reports in one line.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            _check_dask("the scheduler", asyncio.run(_dask_version_at(address)), dask.__version__)
            # `_check_dask_on_workers` reports a difference that matters.
            with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
                self._client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            remedy = "Give the address that `dask scheduler` printed, such as tls://HOST:8786."
            raise InputError(f"no scheduler answers at {address} ({error}). {remedy}") from None
        self._run = f"{_PREFIX}{self._client.id}/"
        self._sent: set[str] = set()
        self._threads = 0
        self._counted_at = -_COUNT_SECONDS
        self._had_workers_at = time.monotonic()
        try:
            self._check_dask_on_workers()
            self._check_releases()
            self._remove_plugins()
            self._register(_WorkersPlugin(self._run), self._run)
        except BaseException:
            self._client.close()
            raise

    @property
    def workers(self) -> int:
        if time.monotonic() - self._counted_at > _COUNT_SECONDS:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._counted_at = time.monotonic()
        return max(1, self._threads)

    def start(self, job: Job, report: Callable[[JobOutcome], None]) -> Callable[[], None]:
        for digest in {snapshot.digest for snapshot in job.snapshots} - self._sent:
            plugin = _SnapshotPlugin(
                self._run, digest, (self._folder / f"{digest}.zip").read_bytes()
            )
            self._register(plugin, self._run + digest)
            self._sent.add(digest)
        arguments = (job, self._run, _release(), dask.__version__)
        future = self._ask(self._client.submit, _play, *arguments, pure=False)

        def end(future: Any) -> None:
            try:
                report(future.result())
            except BaseException as error:  # Dask's CancelledError is not an Exception
                report(MachineFailure(f"{type(error).__name__}: {error}"))

        def abandon() -> None:
            with contextlib.suppress(MachineError):
                self._ask(future.cancel)

        future.add_done_callback(end)
        return abandon

    def check(self) -> None:
        if self.workers == self._threads:
            self._had_workers_at = time.monotonic()
        elif time.monotonic() - self._had_workers_at > _NO_WORKER_SECONDS:
            problem = f"{self._address} has had no worker for {_NO_WORKER_SECONDS:g} s"
            raise MachineError(f"{problem}. Start some, and run the same command again.")

    def close(self) -> None:
        with contextlib.closing(self._client), contextlib.suppress(MachineError):
            self._remove_plugins(self._client.id)

    def _ask(self, call: Callable[..., Any], *arguments: object, **options: object) -> Any:
        try:
            if self._client.status != "running":
                raise ConnectionError("the connection is lost")
            return call(*arguments, **options)
        except Exception as error:
            problem = f"the cluster at {self._address} failed ({error})"
            raise MachineError(f"{problem}. Run the same command again once it is back.") from error

    def _register(self, plugin: distributed.WorkerPlugin, name: str) -> None:
        """Dask gives up when one worker is lost meanwhile, so the others get the plugin again."""
        for _ in range(_SEND_TRIES - 1):
            with contextlib.suppress(MachineError):
                self._ask(self._client.register_plugin, plugin, name=name)
                return
        self._ask(self._client.register_plugin, plugin, name=name)

    def _check_dask_on_workers(self) -> None:
        for machine, found in self._ask(self._client.get_versions)["workers"].items():
            _check_dask(machine, found["packages"]["distributed"], dask.__version__)

    def _check_releases(self) -> None:
        """A machine without the arena cannot load `_release`, so it answers with an error."""
        try:
            releases = {"the scheduler": self._client.run_on_scheduler(_release)}
            for worker, answer in self._client.run(_release, on_error="return").items():
                if isinstance(answer, str):
                    releases[worker] = answer
                elif not isinstance(answer, OSError):  # that worker was lost
                    raise answer
        except Exception as error:
            raise InputError(f"the cluster cannot run the arena ({error}). {_SAME_ARENA}") from None
        for machine, release in releases.items():
            _check_release(machine, release, _release())

    def _remove_plugins(self, leaving: str = "") -> None:
        """Also removes the plugins that a killed tournament left behind."""
        for name in self._ask(self._client.run_on_scheduler, _unused_plugins, leaving):
            with contextlib.suppress(MachineError):  # a worker that is lost needs no cleaning
                self._ask(self._client.unregister_worker_plugin, name)


class _WorkersPlugin(distributed.WorkerPlugin):
    """Starts the arena's workers on a Dask worker, so that no bot runs in Dask's own process."""

    def __init__(self, run: str) -> None:
        self._run = run

    def setup(self, worker: Any) -> None:
        self.workers = LocalWorkers(_snapshots_dir(worker, self._run), worker.state.nthreads)

    def teardown(self, worker: Any) -> None:
        self.workers.close()
        shutil.rmtree(_snapshots_dir(worker, self._run), ignore_errors=True)


class _SnapshotPlugin(distributed.WorkerPlugin):
    def __init__(self, run: str, digest: str, archive: bytes) -> None:
        self._run, self._digest, self._archive = run, digest, archive

    def setup(self, worker: Any) -> None:
        with atomic_write(_snapshots_dir(worker, self._run) / f"{self._digest}.zip") as file:
            file.write(self._archive)
        self._archive = b""


def _snapshots_dir(worker: Any, run: str) -> Path:
    folder = Path(worker.local_directory, run.replace("/", "-"))
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def _play(job: Job, run: str, release: str, dask_version: str) -> JobOutcome:
    """Runs on a worker, which may have joined after the others were checked."""
    worker = dask.get_worker()
    try:
        _check_dask(worker.address, dask.__version__, dask_version)
        _check_release(worker.address, _release(), release)
    except InputError as error:
        return error
    if job.sandbox is not None and (reason := sandbox_probe.why_unavailable()):
        return InputError(f"the worker {worker.address} has no sandbox: {reason}")
    ended: queue.SimpleQueue[JobOutcome] = queue.SimpleQueue()
    worker.plugins[run].workers.start(job, ended.put)
    outcome = ended.get()
    if isinstance(outcome, MachineFailure):
        return MachineFailure(f"on {worker.address}, {outcome.cause}", outcome.played)
    return outcome


def _unused_plugins(leaving: str, dask_scheduler: Any) -> list[str]:
    """Runs on the scheduler."""
    owners = set(dask_scheduler.clients) - {leaving}
    ours = [name for name in dask_scheduler.worker_plugins if name.startswith(_PREFIX)]
    return [name for name in ours if name.split("/")[1] not in owners]


async def _dask_version_at(address: str) -> str:
    """Asks without a client, because a client may hang or fail with a scheduler that is older."""
    security = dask.Security().get_connection_args("client")
    async with dask.rpc(address, timeout=_CONNECT_SECONDS, connection_args=security) as scheduler:
        return str((await scheduler.versions())["packages"]["distributed"])


def _check_dask(machine: str, found: str, wanted: str) -> None:
    if found != wanted:
        raise InputError(f"{machine} has Dask {found}, and this is {wanted}. {_SAME_DASK}")


def _check_release(machine: str, found: str, wanted: str) -> None:
    if found != wanted:
        raise InputError(f"{machine} has arena {found}, and this is {wanted}. {_SAME_ARENA}")


@functools.cache
def _release() -> str:
    """The version and a hash of the package, because two checkouts may have the same version."""
    return f"{metadata.version('course-arena')}+{_hash_package(Path(arena.__file__).parent)}"


def _hash_package(package: Path) -> str:
    # Only a wheel has `bundled`, and workers do not use it: bots and settings are sent to them.
    listing = sorted(
        (path.as_posix(), (package / path).read_bytes().replace(b"\r\n", b"\n"))
        for path, entry in walk_folder(package, lambda folder: folder != Path("bundled"))
        if entry.is_file() and not (is_clutter(entry.name) or entry.name.startswith("."))
    )
    return hashlib.sha256(ascii(listing).encode()).hexdigest()[:8]
