"""Takes out of a replay what a team may not see: the others' logs, and the server's paths."""

import functools
import gzip
import io
import re
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

import msgspec
from msgspec.structs import replace

import arena
from arena.core.errors import Fault
from arena.core.player import Reply
from arena.core.replay.file_format import SUFFIX, Ending, read_replay
from arena.core.results import PlayerResult
from arena.viewer.page import viewer_script

_HIDDEN = "(not public)"  # a fault's cause can quote the bot's code or its error message


def redacted_replay(path: Path, own_seats: Collection[int] | None, folder: Path) -> bytes:
    """It still passes `arena verify`. None takes nothing out. `folder` is the server's own."""
    if own_seats is None:
        return path.read_bytes()
    header, records = read_replay(path)
    seats = [
        seat if number in own_seats else replace(seat, bot=seat.name)
        for number, seat in enumerate(header.seats)
    ]
    settings = dict(header.settings)
    if settings.get("map"):  # the header has the map's text, so its path is not needed
        settings["map"] = Path(settings["map"]).name

    def reply(one: Reply) -> Reply:
        if not (one.output or one.faults):
            return one
        if one.seat not in own_seats:
            return replace(one, output="", faults=tuple(Fault(f.kind, _HIDDEN) for f in one.faults))
        faults = (Fault(f.kind, clean(f.cause), clean(f.detail)) for f in one.faults)
        return replace(one, output=clean(one.output), faults=tuple(faults))

    def player(seat: int, one: PlayerResult) -> PlayerResult:
        if seat not in own_seats:
            firsts = [replace(fault, cause=_HIDDEN, detail="") for fault in one.first_faults]
            return replace(one, bot=one.name, first_faults=firsts)
        firsts = [
            replace(fault, cause=clean(fault.cause), detail=clean(fault.detail))
            for fault in one.first_faults
        ]
        return replace(one, first_faults=firsts)

    clean = functools.partial(without_paths, folder=folder)
    data = io.BytesIO()
    with gzip.GzipFile(fileobj=data, mode="wb", compresslevel=5, mtime=0) as file:
        file.write(msgspec.json.encode(replace(header, seats=seats, settings=settings)) + b"\n")
        for record in records:
            if isinstance(record, Ending):
                record.players = [player(*one) for one in enumerate(record.players)]
            else:
                record.replies = list(map(reply, record.replies))
            file.write(msgspec.json.encode(record) + b"\n")
    return data.getvalue()


def redacted_viewer_script(path: Path, own_seats: Collection[int] | None, folder: Path) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, f"match{SUFFIX}")
        copy.write_bytes(redacted_replay(path, own_seats, folder))
        return viewer_script(copy, logs=True)


def without_paths(text: str, folder: Path) -> str:
    """Shortens each path on the server to the name of its file."""
    return _server_paths(folder).sub("", text)


@functools.cache
def _server_paths(folder: Path) -> re.Pattern[str]:
    places = (folder, Path(arena.__file__).parent.parent, sys.prefix, sys.base_prefix)
    roots = {
        str(path)
        for place in (*places, tempfile.gettempdir())
        for path in (Path(place).absolute(), Path(place).resolve())
        if path.name
    }
    known = "|".join(map(re.escape, sorted(roots, key=len, reverse=True)))
    return re.compile(rf"(?<![\w.])(?:{known})(?![\w.-])(?:[/\\][^\s\"'/\\:]+(?=[/\\]))*[/\\]?")
