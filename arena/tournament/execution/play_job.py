"""Plays one job. The bots are unpacked again each time, so no file survives a match."""

import dataclasses
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path
from time import perf_counter

import msgspec

from arena.api.match import MatchPlan, play
from arena.core.bots.kinds import BotSpec, PythonBot
from arena.core.bots.lookup import find_bots
from arena.core.errors import InputError
from arena.core.registry import GameBox, find_game
from arena.core.replay.file_format import SUFFIX
from arena.tournament.execution import machine_health
from arena.tournament.execution.own_core import own_core
from arena.tournament.records import Job, MachineFailure, PlayedMatch, Snapshot
from arena.tournament.submissions.team_names import split_pick
from arena.transports.sandbox.limits import SandboxLimits
from arena.viewer.page import viewer_script


def play_job(
    job: Job, snapshots_folder: Path, scratch: Path | None = None
) -> PlayedMatch | MachineFailure:
    """Raises `InputError` for a job that no machine could play, such as too many seats."""
    try:
        with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
            return _play(job, snapshots_folder, Path(folder))
    except InputError as error:
        if not isinstance(error.__context__, OSError):
            raise
        return MachineFailure(str(error.__context__))  # the user did not choose the file or port
    except Exception as error:  # a bot's faults never come as exceptions
        return MachineFailure(f"{type(error).__name__}: {error}")


def _play(job: Job, snapshots_folder: Path, folder: Path) -> PlayedMatch | MachineFailure:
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

    machine_health.check_disk()
    with closing(machine_health.StallMonitor()) as monitor, own_core():
        started = perf_counter()
        result = play(plan, _ignore, replay, in_process=job.in_process, sandbox=sandbox)
        seconds = perf_counter() - started
    machine_health.check_disk()

    result.replay = None
    viewer_data = viewer_script(replay) if replay and job.keep == "viewer" else None
    played = PlayedMatch(result, replay.read_bytes() if replay else None, viewer_data, seconds)
    stall = monitor.longest_stall
    cause = machine_health.suspected_machine_failure(result, settings, seconds, stall)
    return MachineFailure(cause, played) if cause else played


def _unpack(snapshot: Snapshot, snapshots_folder: Path, target: Path, box: GameBox) -> BotSpec:
    with zipfile.ZipFile(snapshots_folder / f"{snapshot.digest}.zip") as archive:
        for member in archive.infolist():
            path = Path(archive.extract(member, target))
            if member.external_attr >> 16 & 0o100:
                path.chmod(0o755)
    main = str(target / snapshot.main)
    file, _ = split_pick(main)
    # A file without `players` also gets a seat. The match then reports that as its fault.
    [bot] = find_bots([main], box, _ignore) or [PythonBot(main, file.stem, file)]
    return dataclasses.replace(bot, source=snapshot.main)


def _ignore(note: str) -> None:
    """A worker has no terminal to show warnings on."""
