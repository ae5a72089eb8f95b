"""The replay file: gzipped JSON lines, a header, the steps, an ending. See docs/replays.md."""

import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec

from arena.core import limits
from arena.core.errors import InputError
from arena.core.results import PlayerResult
from arena.core.runner import Step

FORMAT = "arena-replay"
VERSION = 1
SUFFIX = ".arena"


class FormatVersion(msgspec.Struct):
    """The part of the header that no version changes."""

    format: str
    version: int


class SeatHeader(msgspec.Struct):
    bot: str
    seed: int  # of the bot's own random numbers
    name: str = ""  # the name that its rivals were told before set-up; `Ending` has the final one


class Header(FormatVersion):
    game: str
    seed: int
    settings: dict[str, Any]
    map: str
    seats: list[SeatHeader]
    frame: Any


class Ending(msgspec.Struct, tag="ending"):
    rounds: int
    players: list[PlayerResult]


def read_replay(path: Path) -> tuple[Header, Iterator[Step | Ending]]:
    """Returns the header and an iterator over the other records. The last is the ending."""
    lines = _lines(path)
    first = next(lines, b"")
    try:
        start = msgspec.json.decode(first, type=FormatVersion)
    except (ValueError, RecursionError):
        start = None
    if start is None or start.format != FORMAT:
        raise InputError("is not an arena replay.", path)
    if start.version > VERSION:
        problem = f"is a version {start.version} replay, and this arena reads up to {VERSION}."
        raise InputError(f"{problem} Upgrade the arena.", path)
    return _decode(msgspec.json.Decoder(Header), first, path, 1), _records(lines, path)


def _records(lines: Iterator[bytes], path: Path) -> Iterator[Step | Ending]:
    decoder = msgspec.json.Decoder(Step | Ending)
    for number, line in enumerate(lines, 2):
        record = _decode(decoder, line, path, number)
        if isinstance(record, Ending):
            # Reading to the end also makes gzip check its checksum.
            if next(lines, None) is not None:
                raise InputError("the replay goes on after its ending.", path, number + 1)
            yield record
            return
        yield record
    raise InputError("the replay is cut off: it has no ending.", path)


def _decode(decoder: msgspec.json.Decoder[Any], line: bytes, path: Path, number: int) -> Any:
    try:
        return decoder.decode(line)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the replay is damaged ({error}).", path, number) from None


def _lines(path: Path) -> Iterator[bytes]:
    total = 0
    try:
        with path.open("rb") as raw:
            # Browsers and mail programs sometimes unpack a file on the way.
            file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            while line := file.readline(limits.REPLAY_LINE_BYTES + 1):
                total += len(line)
                if len(line) > limits.REPLAY_LINE_BYTES or total > limits.REPLAY_BYTES:
                    raise InputError("is larger than a replay may be; see docs/limits.md.", path)
                yield line
    except EOFError:
        raise InputError("the replay is cut off. Copy the file again.", path) from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the replay is damaged ({error}).", path) from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", path) from None
