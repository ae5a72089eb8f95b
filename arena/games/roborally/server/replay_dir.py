"""The replay folder. A problem with it gives a warning, and never stops a game."""

import contextlib
import itertools
import logging
import os
import re
from datetime import datetime
from pathlib import Path

from arena.core import limits
from arena.core.errors import InputError
from arena.core.files.atomic_write import partial_file_in
from arena.core.files.text_reader import read_text
from arena.core.replay.file_format import SUFFIX, Ending, Header
from arena.core.replay.recorder import Recorder
from arena.core.runner import Step
from arena.core.text import printable
from arena.games.roborally.wire.dialects import Dialect

_SERVED_BYTES = 2 * limits.MB + limits.MB // 2  # sent as one line, which must fit the send buffer
_STEM_BYTES = 150
_STATISTICS = "Statictics for "  # the spelling of magross/RoboRally's server
_UNSAFE = re.compile(
    rf'[\\/:*?"<>|\t]|^[. ]|^(?={_STATISTICS}|(con|prn|aux|nul|com\d|lpt\d) *($|\.))', re.IGNORECASE
)
# The documented replay names have colons, which Windows does not allow in a file name.
_DATED = re.compile(r"(.* \(\d\d\.\d\d\.\d\d \d\d)\.(\d\d)\.(\d\d\)( \(\d+\))?)\.txt")

_log = logging.getLogger("arena")


class PendingReplay(Recorder):
    """An arena replay in a temporary file. If it is kept, it is renamed when its game is over."""

    def __init__(self, folder: Path) -> None:
        self._partial = partial_file_in(folder)
        self._error: OSError | None = None
        self._is_open = False
        self.name = str(self._partial)
        try:
            super().__init__(self._partial)
            self._is_open = True
        except InputError as error:
            self._error = OSError(f"{folder} {error.problem.partition('. ')[0]}")

    def begin(self, header: Header) -> None:
        try:
            if not self._error:
                super().begin(header)
        except OSError as error:
            self._error = error

    def __call__(self, step: Step) -> None:
        try:
            if not self._error:
                super().__call__(step)
        except OSError as error:
            self._error = error

    def save(self, ending: Ending) -> None:
        self._ending = ending

    def keep(self, path: Path) -> None:
        if self._error:
            raise self._error
        super().save(self._ending)
        self._partial.replace(path)

    def close(self) -> None:
        if self._is_open:
            with contextlib.suppress(OSError):
                self._partial.unlink(missing_ok=True)
                super().close()


class ReplayDir:
    def __init__(self, folder: Path, dialect: Dialect, with_statistics: bool) -> None:
        self._folder = folder
        self._dialect = dialect
        self._with_statistics = with_statistics

    def names(self) -> list[str]:
        return sorted(map(self._listed_as, self._files()))

    def read(self, name: str) -> str | None:
        """Return the replay's messages as one line."""
        for file in self._files():
            if name in (file, self._listed_as(file)):
                try:
                    text = printable(read_text(self._folder / file, _SERVED_BYTES))
                except InputError as error:
                    _log.warning("a replay cannot be served: %s", error)
                    return None
                # The reader trims each line, but the protocol has a blank after a final `|`.
                lines = f"{text}\n".replace("|\n", "| \n").split("\n")
                return " || ".join(filter(None, lines))
        return None

    def recorder(self) -> PendingReplay:
        return PendingReplay(self._folder)

    def save(
        self, game: str, transcript: bytes | bytearray, statistics: str, recorder: PendingReplay
    ) -> str | None:
        """Save a game's files. Return the path of the arena replay if all of them were saved."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            stem = self._free_stem(game)
            self._write(f"{stem}.txt", transcript)
            if self._with_statistics:
                self._write(f"{_STATISTICS}{stem}.txt", statistics.encode())
            path = self._folder / f"{stem}{SUFFIX}"
            recorder.keep(path)
        except (OSError, UnicodeError) as error:
            _log.warning("the replay of %s cannot be saved: %s", game, error)
            return None
        return str(path)

    def _files(self) -> list[str]:
        try:
            with os.scandir(self._folder) as entries:
                files = (entry for entry in entries if _is_text_replay(entry.name))
                return [entry.name for entry in files if entry.is_file()]
        except OSError:
            return []

    def _listed_as(self, file: str) -> str:
        dated = not self._dialect.is_jar and _DATED.fullmatch(file)
        return f"{dated[1]}:{dated[2]}:{dated[3]}" if dated else file

    def _free_stem(self, game: str) -> str:
        stem = _UNSAFE.sub("_", game).encode()[:_STEM_BYTES].decode(errors="ignore")
        if not self._dialect.is_jar:
            stem += f" ({datetime.now():%d.%m.%y %H.%M.%S})"
        stems = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
        return next(
            free
            for free in stems
            if not any((self._folder / f"{free}{end}").exists() for end in (".txt", SUFFIX))
        )

    def _write(self, file: str, data: bytes | bytearray) -> None:
        partial = partial_file_in(self._folder)
        try:
            partial.write_bytes(data)
            partial.replace(self._folder / file)
        finally:
            partial.unlink(missing_ok=True)


def _is_text_replay(file: str) -> bool:
    is_other = file.startswith((".", _STATISTICS)) or file.endswith(SUFFIX)
    return not is_other and "|" not in file and "\n" not in file and printable(file) == file
