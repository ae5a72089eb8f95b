"""The tables of the results database, and the steps from each version to the next."""

import contextlib
import sqlite3
from collections.abc import Callable
from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.core.game import Standing
from arena.core.replay.file_format import read_replay
from arena.core.results import FirstFault, ResultBuilder
from arena.core.runner import Step
from arena.tournament.records import tournament_ranks

VERSION = 2

FindReplay = Callable[[str], Path]  # takes the key of a match

_VERSION_1 = """
BEGIN;
CREATE TABLE matches (
    key TEXT PRIMARY KEY,
    contest TEXT NOT NULL,
    stage TEXT NOT NULL,
    seed INTEGER NOT NULL,
    map TEXT NOT NULL,
    rounds INTEGER NOT NULL,
    seconds REAL NOT NULL,
    counted INTEGER NOT NULL DEFAULT 0 -- 1 if the latest standings rest on it
);
CREATE TABLE seats (
    key TEXT NOT NULL REFERENCES matches,
    seat INTEGER NOT NULL, -- from 1
    name TEXT NOT NULL,
    rank INTEGER NOT NULL,
    score INTEGER NOT NULL,
    faults TEXT NOT NULL, -- JSON: counts by kind
    decisions INTEGER NOT NULL,
    wall_seconds REAL NOT NULL,
    slowest_seconds REAL NOT NULL,
    snapshot TEXT NOT NULL,
    first_faults TEXT NOT NULL, -- JSON, with tracebacks
    PRIMARY KEY (key, seat)
);
CREATE TABLE draws (
    draw TEXT PRIMARY KEY, -- JSON: what the tables were drawn for
    tables TEXT NOT NULL -- JSON: lists of names
);
PRAGMA user_version = 1;
COMMIT;
"""

_COLUMNS_OF_VERSION_2 = """
ALTER TABLE matches ADD sandboxed INTEGER; -- NULL if it is not known
ALTER TABLE matches ADD migrated INTEGER NOT NULL DEFAULT 0; -- 1 if version 1 stored it
ALTER TABLE seats ADD game_rank INTEGER NOT NULL DEFAULT 0; -- `rank` puts forfeits last
ALTER TABLE seats ADD forfeit INTEGER NOT NULL DEFAULT 0;
ALTER TABLE seats ADD cpu_seconds REAL; -- NULL if it is not known
UPDATE matches SET migrated = 1;
UPDATE seats SET game_rank = rank;
"""


def upgrade(database: sqlite3.Connection, version: int, find_replay: FindReplay | None) -> None:
    """Each step is one transaction, so a stop leaves a whole database of some version."""
    if version < 1:
        database.executescript(_VERSION_1)
    if version < 2:
        with database:
            database.executescript(f"BEGIN; {_COLUMNS_OF_VERSION_2}")
            # A seat without a fault cannot have forfeited.
            faulty = database.execute("SELECT DISTINCT key FROM seats WHERE faults != '{}'")
            for (key,) in faulty.fetchall():
                _add_forfeits(database, key, find_replay)
            database.execute("PRAGMA user_version = 2")


def _add_forfeits(database: sqlite3.Connection, key: str, find_replay: FindReplay | None) -> None:
    query = "SELECT rank, faults, first_faults, decisions FROM seats WHERE key = ? ORDER BY seat"
    seats = database.execute(query, (key,)).fetchall()
    forfeits = [_forfeit_by_counts(*counts) for _, *counts in seats]
    if find_replay:
        with contextlib.suppress(InputError):  # the replay is missing or damaged
            forfeits = _forfeits_in_replay(find_replay(key))
    ranks = tournament_ranks([rank for rank, *_ in seats], forfeits)
    database.executemany(
        "UPDATE seats SET rank = ?, forfeit = ? WHERE key = ? AND seat = ?",
        [(rank, forfeits[seat], key, seat + 1) for seat, rank in enumerate(ranks)],
    )


def _forfeits_in_replay(path: Path) -> list[bool]:
    header, records = read_replay(path)
    bots = [seat.bot for seat in header.seats]
    builder = ResultBuilder(bots)
    for record in records:
        if isinstance(record, Step):
            builder(record)
    return [player.forfeit for player in builder.players(bots, [Standing(0, 0, {})] * len(bots))]


def _forfeit_by_counts(faults: str, first_faults: str, decisions: int) -> bool:
    """An estimate: the counts do not say whether several faults were in the same decision."""
    firsts = msgspec.json.decode(first_faults, type=list[FirstFault])
    has_dropped_out = any(one.kind == "crash" or one.cause.startswith("hung:") for one in firsts)
    counts = msgspec.json.decode(faults, type=dict[str, int])
    return has_dropped_out or 2 * sum(counts.values()) > decisions
