"""The results, in SQLite. Each match is saved at once, so that a stopped run can resume."""

import contextlib
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import msgspec

from arena.core.errors import InputError
from arena.core.results import FirstFault
from arena.tournament.pairing.schedule import Group
from arena.tournament.records import (
    MatchRecord,
    PlayedMatch,
    SeatRecord,
    Snapshot,
    tournament_ranks,
)
from arena.tournament.storage.schema import VERSION, FindReplay, upgrade

_IN_USE = "another tournament is running here. Wait for it, stop it, or choose another --out."


class ResultsDb:
    """Any thread may use it. A lock keeps their transactions apart."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._lock = threading.Lock()

    def add(
        self,
        key: str,
        contest: str,
        stage: str,
        map_name: str,
        snapshots: Sequence[Snapshot],
        played: PlayedMatch,
        sandboxed: bool | None = None,
    ) -> None:
        result = played.result
        match = (key, contest, stage, result.seed, map_name, result.rounds, played.seconds)
        ranks = tournament_ranks(
            [player.rank for player in result.players],
            [player.forfeit for player in result.players],
        )
        seats = [
            (
                *(key, seat, player.name, rank, player.score),
                _json({kind: count for kind, count in player.faults.items() if count}),
                *(player.decisions, player.wall_seconds, player.slowest_seconds),
                *(snapshot.digest, _json(player.first_faults)),
                *(player.rank, player.forfeit, player.total_cpu_seconds),
            )
            for seat, (player, rank, snapshot) in enumerate(
                zip(result.players, ranks, snapshots, strict=True), 1
            )
        ]
        with self._lock, self._database as database:
            database.execute(
                "INSERT INTO matches VALUES (?,?,?,?,?,?,?,0,?,0)", (*match, sandboxed)
            )
            database.executemany("INSERT INTO seats VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)", seats)

    def __contains__(self, key: str) -> bool:
        return bool(self._select("SELECT 1 FROM matches WHERE key = ?", key))

    def matches(self, contest: str) -> list[MatchRecord]:
        """All stored matches of a contest, oldest first, also those that no longer count."""
        query = "SELECT key FROM matches WHERE contest = ? ORDER BY rowid"
        return [self.match(key) for (key,) in self._select(query, contest)]

    def names(self, contest: str) -> set[str]:
        """Every bot that has a stored match in the contest."""
        query = "SELECT DISTINCT name FROM seats JOIN matches USING (key) WHERE contest = ?"
        return {name for (name,) in self._select(query, contest)}

    def match(self, key: str) -> MatchRecord:
        query = "SELECT stage, seed, map, sandboxed, migrated FROM matches WHERE key = ?"
        [(stage, seed, map_name, sandboxed, migrated)] = self._select(query, key)
        rows = self._select(
            "SELECT name, rank, score, faults, decisions, wall_seconds, slowest_seconds,"
            " game_rank, forfeit, cpu_seconds FROM seats WHERE key = ? ORDER BY seat",
            key,
        )
        seats = tuple(
            SeatRecord(
                name,
                rank,
                score,
                msgspec.json.decode(faults),
                count,
                wall,
                slowest,
                game_rank,
                bool(forfeit),
                cpu,
            )
            for name, rank, score, faults, count, wall, slowest, game_rank, forfeit, cpu in rows
        )
        sandboxed = None if sandboxed is None else bool(sandboxed)
        return MatchRecord(key, stage, seed, map_name, seats, sandboxed, bool(migrated))

    def first_faults(self, key: str, name: str) -> list[FirstFault]:
        query = "SELECT first_faults FROM seats WHERE key = ? AND name = ?"
        [(text,)] = self._select(query, key, name)
        return msgspec.json.decode(text, type=list[FirstFault])

    def mark_counted(self, keys: Iterable[str]) -> None:
        """Other matches stay stored, in case a change to a submission or the course is undone."""
        with self._lock, self._database as database:
            database.execute("UPDATE matches SET counted = 0")
            database.executemany("UPDATE matches SET counted = 1 WHERE key = ?", zip(keys))

    def fill_in_sandboxed(self, keys: Iterable[str], sandboxed: bool) -> None:
        """Version 1 did not store this. But a run that asks for the same key knows it."""
        query = "UPDATE matches SET sandboxed = ? WHERE key = ? AND sandboxed IS NULL"
        with self._lock, self._database as database:
            database.executemany(query, ((sandboxed, key) for key in keys))

    def groups(self, draw: object) -> list[Group]:
        rows = self._select("SELECT tables FROM draws WHERE draw = ?", _json(draw))
        return msgspec.json.decode(rows[0][0], type=list[Group]) if rows else []

    def save_groups(self, draw: object, groups: list[Group]) -> None:
        with self._lock, self._database as database:
            database.execute("REPLACE INTO draws VALUES (?,?)", (_json(draw), _json(groups)))

    def _select(self, query: str, *values: str) -> list[Any]:
        with self._lock:
            return self._database.execute(query, values).fetchall()


@contextlib.contextmanager
def open_results_db(path: Path, find_replay: FindReplay | None = None) -> Iterator[ResultsDb]:
    """Only one run at a time can open it. Other programs may read the file meanwhile."""
    try:
        with (
            exclusive_lock(path.with_suffix(".lock"), InputError(_IN_USE, path.parent)),
            contextlib.closing(
                sqlite3.connect(path, timeout=60, check_same_thread=False)
            ) as database,
        ):
            [(version,)] = database.execute("PRAGMA user_version")
            if version > VERSION:
                problem = f"this arena reads results of version {VERSION}, not {version}."
                raise InputError(f"{problem} Upgrade the arena.", path)
            # A power cut can lose only the last commits. Those matches are then played again.
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
            upgrade(database, version, find_replay)
            yield ResultsDb(database)
    except sqlite3.DatabaseError as error:
        if _code(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            remedy = "Restore a copy, or delete it to play every match again."
            raise InputError(f"the results are damaged ({error}). {remedy}", path) from None
        if isinstance(error, sqlite3.OperationalError):  # for example, a full or failing disk
            raise OSError(f"{path}: {error}") from error
        raise


@contextlib.contextmanager
def exclusive_lock(path: Path, if_locked: InputError) -> Iterator[None]:
    """SQLite's lock on an empty file works on every system, and is freed when the process ends."""
    lock = sqlite3.connect(path, timeout=0, isolation_level=None)
    with contextlib.closing(lock):
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_BUSY:
                raise
            raise if_locked from None
        yield


def _code(error: sqlite3.Error) -> int:
    """SQLite's primary error code, or 0 for an error of the Python module itself."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
