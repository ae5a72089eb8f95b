"""The server's SQLite database. Any thread may use it, and readers never wait for a writer."""

import contextlib
import queue
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from arena.core.errors import InputError
from arena.host.refusals import DiskFullError
from arena.host.storage.schema import STEPS, VERSION

_T = TypeVar("_T")
_BUSY_SECONDS = 30
# A full disk can also show as a failed write, or as an index file that cannot grow.
_NO_SPACE = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")


class Database:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.RLock()
        self._writing_thread: int | None = None
        self._idle_readers = queue.SimpleQueue[sqlite3.Connection]()
        self._writer = self._connect()
        try:
            self._upgrade()
        except BaseException:
            self.close()
            raise

    def read(self, query: str, *values: object) -> list[Any]:
        """The rows as tuples. Inside a `write` block it also sees that block's changes."""
        if self._writing_thread == threading.get_ident():
            return self._writer.execute(query, values).fetchall()
        try:
            reader = self._idle_readers.get_nowait()
        except queue.Empty:
            reader = self._connect()
            reader.execute("PRAGMA query_only = ON")
        try:
            return reader.execute(query, values).fetchall()
        finally:
            self._idle_readers.put(reader)

    @contextlib.contextmanager
    def write(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which is on the disk when the block ends. Raises `DiskFullError`."""
        with self._lock:
            if self._writing_thread is not None:  # an inner block is part of the outer one
                yield self._writer
                return
            self._writing_thread = threading.get_ident()
            try:
                with self._writer:
                    self._writer.execute("BEGIN IMMEDIATE")
                    yield self._writer
            except sqlite3.OperationalError as error:
                if error.sqlite_errorname in _NO_SPACE:
                    raise DiskFullError from error
                raise
            finally:
                self._writing_thread = None

    def setting(self, name: str, wanted: type[_T], default: _T) -> _T:
        rows = self.read("SELECT value FROM settings WHERE name = ?", name)
        return msgspec.json.decode(rows[0][0], type=wanted) if rows else default

    def store_setting(self, name: str, value: object) -> None:
        with self.write() as writer:
            text = msgspec.json.encode(value).decode()
            writer.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, text))

    def close(self) -> None:
        while not self._idle_readers.empty():
            self._idle_readers.get().close()
        with self._lock:
            self._writer.close()

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(
            self._path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )

    def _upgrade(self) -> None:
        try:
            (version,) = self._writer.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                problem = f"has version {version}, and this arena reads version {VERSION}."
                raise InputError(f"{problem} Upgrade the arena.", self._path)
            for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
                self._writer.execute(f"PRAGMA {pragma}")
            for number, step in enumerate(STEPS[version:], version + 1):
                self._writer.executescript(f"BEGIN; {step} PRAGMA user_version = {number}; COMMIT;")
        except sqlite3.OperationalError as error:
            remedy = "Check the free space of the disk and the permissions of the folder."
            raise InputError(f"cannot be opened: {error}. {remedy}", self._path) from None
        except sqlite3.DatabaseError as error:
            raise InputError(f"is damaged: {error}. Restore a backup.", self._path) from None
