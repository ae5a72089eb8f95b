"""Plays one job. The bots are unpacked again each time, so no file survives a match."""

import dataclasses
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import msgspec

from arena.api.match import MatchPlan, play
from arena.api.seating import Seating
from arena.core.bots.kinds import BotSpec
from arena.core.bots.lookup import find_bot_in
from arena.core.errors import InputError
from arena.core.registry import GameBox, find_game
from arena.core.replay.file_format import SUFFIX
from arena.core.runner import Watcher
from arena.tournament.execution import machine_health
from arena.tournament.execution.own_core import own_core
from arena.tournament.records import Job, MachineFailure, PlayedMatch, Snapshot
from arena.transports.process import cleanup
from arena.transports.sandbox.limits import SandboxLimits
from arena.viewer.page import viewer_script


def play_job(
    job: Job,
    snapshots_folder: Path,
    scratch: Path | None = None,
    watchers: Sequence[Watcher] = (),
) -> PlayedMatch | MachineFailure:
    """Raises `InputError` for a job that no machine could play, such as too many seats."""
    try:
        machine_health.check_disk()
        kills_before = machine_health.out_of_memory_kills()
        folder = Path(tempfile.mkdtemp(dir=scratch))
        try:
            played = _play(job, snapshots_folder, folder, watchers)
        finally:
            remove_folder(folder)
        machine_health.check_disk()  # only now, so that the files that bots wrote do not count
    except InputError as error:
        if not isinstance(error.__context__, OSError):
            raise
        return MachineFailure(str(error.__context__))  # the user did not choose the file or port
    except Exception as error:  # a bot's faults never come as exceptions
        return MachineFailure(f"{type(error).__name__}: {error}")
    if machine_health.may_have_lost_a_bot_for_memory(played.result, kills_before):
        return MachineFailure("the machine ran out of memory, and a bot was killed", played)
    return played


def remove_folder(folder: Path) -> None:
    """Also if a bot has locked folders in it, or nested them very deeply."""
    with suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        cleanup.remove_match(folder)  # slower, because it also searches for processes


def _play(
    job: Job, snapshots_folder: Path, folder: Path, watchers: Sequence[Watcher]
) -> PlayedMatch:
    box = find_game(job.game)
    settings = msgspec.convert(job.settings, box.game.settings_type)
    bots = [
        _unpack(snapshot, snapshots_folder, folder / f"bot-{seat}", box)
        for seat, snapshot in enumerate(job.snapshots, 1)
    ]
    # The bots think one after another, so a match needs only one core.
    plan = MatchPlan(box, bots, settings, job.map_text, job.seed, [], job.names, at_once=1)
    sandbox = None if job.sandbox is None else SandboxLimits(**job.sandbox)
    replay = None if job.keep == "result" else folder / f"match{SUFFIX}"

    classes: list[tuple[str, ...]] = []

    def watch(seating: Seating, _: object) -> Sequence[Watcher]:
        classes.extend(seating.classes())
        return watchers

    with own_core():
        started = perf_counter()
        result = play(
            plan,
            _ignore,
            replay,
            in_process=job.in_process,
            sandbox=sandbox,
            watch=watch,
        )
        seconds = perf_counter() - started

    result.replay = None
    viewer_data = viewer_script(replay) if replay and job.keep == "viewer" else None
    recorded = replay.read_bytes() if replay else None
    return PlayedMatch(result, recorded, viewer_data, seconds, tuple(classes))


def _unpack(snapshot: Snapshot, snapshots_folder: Path, target: Path, box: GameBox) -> BotSpec:
    with zipfile.ZipFile(snapshots_folder / f"{snapshot.digest}.zip") as archive:
        for member in archive.infolist():
            path = Path(archive.extract(member, target))
            if member.external_attr >> 16 & 0o100:
                path.chmod(0o755)
    return dataclasses.replace(find_bot_in(target, snapshot.main, box), source=snapshot.main)


def _ignore(note: str) -> None:
    """A worker has no terminal to show warnings on."""
