"""Builds a bot once, and keeps it in an archive that is named after a hash of its files."""

import hashlib
import tempfile
import zipfile
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath

import yaml

from arena.core import limits
from arena.core.bots.kinds import Program
from arena.core.bots.lookup import find_bots
from arena.core.bots.manifest import MANIFEST, read_manifest
from arena.core.errors import BotError, InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.files.scripts import fix_line_ends
from arena.core.registry import GameBox
from arena.core.tasks import run_blocking
from arena.core.transport import Output
from arena.tournament.records import Snapshot
from arena.tournament.submissions.team_names import split_pick
from arena.transports.programs.build import build
from arena.transports.sandbox.limits import SandboxLimits
from arena.transports.workspace.match_dir import MatchDir
from arena.transports.workspace.seat_dir import SeatDir
from arena.unpacking.file_names import is_packed, plain_name
from arena.unpacking.find_bot import with_imports
from arena.unpacking.unpack import (
    File,
    Files,
    ReadOptions,
    read_files,
    read_folder,
    write_files,
)
from arena.unpacking.unpacked_bot import UnpackedBot, unpack_bot, written

_DIGEST_CHARS = 32


class Source:
    """A bot as it was handed in: the files of its folder, and which of them is the bot."""

    def __init__(
        self, files: Files, main: str, pick: str | None = None, program: Program | None = None
    ) -> None:
        if ":" in main:  # a colon would be read as in `bots.py:1`
            raise InputError(f"the name {main} has a colon. Rename the file.")
        main = plain_name(main) + (f":{pick}" if pick else "")
        self._files = files
        self._program = program  # if its manifest has a command
        self.snapshot = Snapshot(_digest(files, main), main)

    @property
    def needs_build(self) -> bool:
        return bool(self._program and self._program.build)

    def freeze(self, folder: Path, sandbox: SandboxLimits | None, seconds: float) -> Snapshot:
        """Raises `BotError` if the build fails."""
        archive = folder / f"{self.snapshot.digest}.zip"
        if not archive.exists():
            files = self._files
            if self._program and self._program.build:
                files = _built(files, self._program, sandbox, seconds)
            folder.mkdir(parents=True, exist_ok=True)
            _write_archive(files, archive)
        return self.snapshot


def source_of(bot: UnpackedBot, box: GameBox) -> Source:
    if str(bot.main) != MANIFEST:
        return Source(bot.files, str(bot.main), bot.pick)
    with written(bot.files) as folder:
        try:
            spec = read_manifest("", folder / MANIFEST, box.game.name)
        except InputError as error:
            raise error.in_file(MANIFEST) from None
    if isinstance(spec, Program):
        return Source(bot.files, MANIFEST, program=spec)
    return Source(bot.files, MANIFEST, bot.pick)


def own_source(word: str, box: GameBox, *, whole_folder: bool = False) -> Source:
    """A bot that the user trusts. It gets every module that it imports from its folder."""
    path, pick = split_pick(word)
    if word in box.bots and not path.is_file():
        file = box.bots[word]
        return Source(_with_modules(file), file.name)
    path = path.expanduser().absolute()
    if path.is_dir() or (is_packed(path.name) and path.exists()):
        return source_of(unpack_bot(path, box), box)
    if not (bots := find_bots([word], box, lambda _: None)):
        raise InputError("it has no `players`. End it with `players = [MyBot()]`.")
    if len(bots) > 1 or not path.is_file():
        raise InputError("name one bot, not a pattern.")
    if path.name == MANIFEST:
        return source_of(unpack_bot(path.parent, box), box)
    beside: Files = {}
    if whole_folder:
        with suppress(InputError):  # the folder is too large, for example a home folder
            beside = read_folder(path.parent, limits.COPIED_FILES, limits.COPIED_BYTES)
    return Source(beside | _with_modules(path), path.name, pick)


def snapshot_bot(
    source: str,
    box: GameBox,
    snapshots_folder: Path,
    sandbox: SandboxLimits | None,
    build_seconds: float | None = None,
) -> Snapshot:
    """Includes the files next to the bot, as `arena run` does. Any problem is an `InputError`."""
    seconds = build_seconds or box.game.settings_type().start_timeout
    try:
        return own_source(source, box, whole_folder=True).freeze(snapshots_folder, sandbox, seconds)
    except InputError as error:
        raise (error if error.file == source else InputError(str(error), source)) from None
    except BotError as error:
        raise InputError(f"{error.fault.cause}.\n{error.fault.detail}".strip(), source) from None


def _with_modules(file: Path) -> Files:
    return read_files(file.parent, with_imports(file, lambda _: True))


def _digest(files: Files, main: str) -> str:
    listing = [
        (str(name), file.is_executable, hashlib.sha256(file.data).hexdigest())
        for name, file in sorted(files.items())
    ]
    return hashlib.sha256(ascii((main, listing)).encode()).hexdigest()[:_DIGEST_CHARS]


def _built(files: Files, program: Program, sandbox: SandboxLimits | None, seconds: float) -> Files:
    with closing(MatchDir(sandbox)) as match_dir, tempfile.TemporaryDirectory() as source:
        seat_dir = SeatDir(match_dir, Path(source), seed=0)
        # Outside a sandbox, a seat would link large files, and a build may change any of them.
        write_files(files, Path(source) if sandbox else seat_dir.folder)
        if not sandbox:  # a sandbox does this when it copies the files
            for name in files:
                fix_line_ends(seat_dir.folder / name)
        run_blocking(build(program, seat_dir, Output(), seconds))
        if not sandbox and seat_dir.folder.is_symlink():
            raise BotError("crash", "its build replaced its folder with a link")
        try:
            built = read_folder(
                seat_dir.folder, options=ReadOptions(environments=True, node_modules=True)
            )
        except InputError as error:
            raise BotError("crash", f"after its build, {error.problem}") from None
    built = {name: file for name, file in built.items() if name.parts[0].lower() != MANIFEST}
    manifest = {"version": 1, "run": list(program.run), "keep_alive": program.keep_alive}
    return built | {PurePosixPath(MANIFEST): File(yaml.safe_dump(manifest).encode())}


def _write_archive(files: Files, path: Path) -> None:
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name, file in sorted(files.items()):
            member = zipfile.ZipInfo(str(name))
            member.external_attr = (0o100755 if file.is_executable else 0o100644) << 16
            archive.writestr(member, file.data, zipfile.ZIP_DEFLATED, 1)
