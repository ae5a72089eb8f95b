"""Writes a replay while the match runs. The file appears whole or not at all."""

import os
import shutil
import tempfile
import zlib
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec.structs import replace

from arena.core import limits
from arena.core.errors import Fault, InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.player import Reply
from arena.core.replay.file_format import SUFFIX, Ending, Header
from arena.core.runner import Step

_GZIP = 16 + zlib.MAX_WBITS
_LEVEL = 5  # takes two thirds of the default's time, for a file that is a little larger
_BATCH_BYTES = 64 * limits.KB
_LOG_FULL = "[the log of this bot is full; --show-output shows all that it prints]\n"


def replay_path(game: str, given: str | None, declined: bool) -> Path | None:
    """Returns the file that --replay names, a new name by default, or None for --no-replay."""
    if given and declined:
        raise InputError("give either --replay or --no-replay, not both.")
    # The process id keeps the names apart when a script runs several matches at once.
    stamp = f"{datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}"
    return None if declined else Path(given or Path("replays", f"{game}-{stamp}{SUFFIX}"))


class Recorder:
    def __init__(self, path: Path, inputs: Iterable[str] = ()) -> None:
        """Refuses a path that cannot be written now, rather than after the match."""
        if os.path.realpath(path) in map(os.path.realpath, inputs):
            remedy = "Save the replay under another name."
            raise InputError(f"this match reads that file. {remedy}", path)
        self.name = str(path)
        self._path = path.resolve()
        if self._path.exists() and not self._path.is_file():
            raise InputError("is not a file. Give the replay a file name.", path)
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # The file has no name until the end, so a killed arena leaves nothing behind.
            self._temporary = tempfile.TemporaryFile(dir=self._path.parent)  # noqa: SIM115
        except OSError as error:
            remedy = "Choose another place with --replay, or use --no-replay."
            raise InputError(f"cannot be written ({error.strerror}). {remedy}", path) from None
        self._encoder = msgspec.json.Encoder()
        self._compressor = zlib.compressobj(_LEVEL, wbits=_GZIP)
        self._batch = bytearray()

    def begin(self, header: Header) -> None:
        self._logs = [_LogBudget() for _ in header.seats]
        self._write(header)

    def __call__(self, step: Step) -> None:
        for reply in step.replies:
            if reply.output or reply.faults:
                replies = [self._logs[reply.seat].fit(reply) for reply in step.replies]
                step = replace(step, replies=replies)
                break
        self._write(step)

    def save(self, ending: Ending) -> None:
        self._write(ending)
        self._temporary.write(self._compressor.compress(self._batch) + self._compressor.flush())
        self._temporary.seek(0)
        with atomic_write(self._path) as file:
            shutil.copyfileobj(self._temporary, file)

    def close(self) -> None:
        self._temporary.close()

    def _write(self, record: Header | Step | Ending) -> None:
        self._encoder.encode_into(record, self._batch, -1)
        self._batch += b"\n"
        if len(self._batch) > _BATCH_BYTES:
            self._temporary.write(self._compressor.compress(self._batch))
            self._batch.clear()


class _LogBudget:
    """Keeps one seat's output and tracebacks until they fill its share of the file."""

    def __init__(self) -> None:
        # With a small memory level, zlib returns its bytes early, so the count stays up to date.
        self._size_estimator = zlib.compressobj(memLevel=3)
        self._left = limits.LOG_BYTES_PER_MATCH

    def fit(self, reply: Reply) -> Reply:
        if self._left <= 0:
            faults = tuple(Fault(fault.kind, fault.cause) for fault in reply.faults)
            return replace(reply, output="", faults=reply.faults if reply.out else faults)
        text = reply.output + "".join(fault.detail for fault in reply.faults)
        self._left -= len(self._size_estimator.compress(text.encode()))
        return reply if self._left > 0 else replace(reply, output=reply.output + _LOG_FULL)
