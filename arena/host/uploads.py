"""Stores uploads and their verdicts, and knows which upload counts.

`late` and `replaced` are never stored. They are worked out on each reading, so they stay right when
an extension is given afterwards, or when verdicts arrive in another order than the uploads.
"""

import functools
import hashlib
import math
import os
import secrets
import shutil
from collections.abc import Collection
from typing import BinaryIO

import msgspec

from arena.core import limits
from arena.core.files.atomic_write import partial_file_in
from arena.host.deadlines import Deadlines
from arena.host.records import Clock, Person, Upload, Verdict
from arena.host.refusals import (
    DiskFullError,
    RefusedError,
    TooLargeError,
    TooOftenError,
    refusing_a_full_disk,
)
from arena.host.storage.database import Database
from arena.host.storage.folder import HostFolder, sync_folder
from arena.unpacking.file_names import plain_name

UPLOAD_BYTES = 32 * limits.MB
RATES = ((10, 60, "minute"), (60, 3600, "hour"))  # uploads of one team for one game, in seconds
_RESERVED_BYTES = 16 * limits.MB  # stay free, so that the stored uploads can get their verdicts
_NAME_BYTES = 120
_LARGEST_ID = 2**63 - 1


class Uploads:
    def __init__(
        self,
        games: Collection[str],
        folder: HostFolder,
        database: Database,
        deadlines: Deadlines,
        clock: Clock,
    ) -> None:
        self._games = games
        self._folder = folder.uploads
        self._snapshots = folder.snapshots
        self._database = database
        self._deadlines = deadlines
        self._clock = clock

    def check_allowed(self, person: Person, game: str) -> None:
        """Raises `RefusedError`. It lets a caller refuse before any of the file is read."""
        if person.team_id is None:
            raise RefusedError("Staff have no team, so they cannot upload a bot.")
        now = self._clock()
        for count, seconds, period in RATES:
            for (oldest,) in self._database.read(
                "SELECT received_at FROM uploads WHERE game = ? AND team_id = ? "
                "AND received_at > ? AND received_at <= ? "
                "ORDER BY received_at DESC LIMIT 1 OFFSET ?",
                *(game, person.team_id, now - seconds, now, count - 1),
            ):
                wait = math.ceil(oldest + seconds - now)
                problem = f"Your team can upload {count} times in one {period}."
                raise TooOftenError(f"{problem} Try again in {wait} seconds.", wait)
        if shutil.disk_usage(self._folder).free < _RESERVED_BYTES:
            raise DiskFullError

    def add(
        self,
        person: Person,
        game: str,
        file_name: str,
        content: BinaryIO,
        received_at: float | None = None,
    ) -> Upload:
        """The upload is on the disk when this returns. Raises `RefusedError`.

        `received_at` is when the last byte arrived. By default it is when `content` ends.
        """
        self.check_allowed(person, game)
        name, folder = _safe_name(file_name), self._folder / secrets.token_hex(12)
        partial = partial_file_in(self._folder)
        try:
            with refusing_a_full_disk():
                with partial.open("xb") as file:
                    size, sha256 = _copy(content, file)
                    received_at = self._clock() if received_at is None else received_at
                    file.flush()
                    os.fsync(file.fileno())
                folder.mkdir()
                partial.rename(folder / name)
                sync_folder(folder)
                sync_folder(self._folder)
            with self._database.write() as writer:
                self.check_allowed(person, game)  # the team may have sent several at once
                cursor = writer.execute(
                    "INSERT INTO uploads (game, team_id, person_id, folder, file_name, size, "
                    "sha256, received_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    (game, person.team_id, person.id, folder.name, name, size, sha256, received_at),
                )
        except RefusedError:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        finally:
            partial.unlink(missing_ok=True)
        return self._where("uploads.id = ?", cursor.lastrowid)[0]

    def get(self, upload_id: int) -> Upload | None:
        if not 0 < upload_id <= _LARGEST_ID:
            return None
        return next(iter(self._where("uploads.id = ?", upload_id)), None)

    def of_team(self, game: str, team_id: int, limit: int = -1, offset: int = 0) -> list[Upload]:
        """Newest first."""
        return self._where("game = ? AND team_id = ?", game, team_id, limit=limit, offset=offset)

    def count(self, game: str, team_id: int) -> int:
        query = "SELECT count(*) FROM uploads WHERE game = ? AND team_id = ?"
        return int(self._database.read(query, game, team_id)[0][0])

    def entry(self, game: str, team_id: int) -> Upload | None:
        """What counts for the grade: the last working upload that was received in time."""
        return self._last_working(game, team_id, self._deadlines.last_on_time(game, team_id))

    def latest_working(self, game: str, team_id: int) -> Upload | None:
        """The last working upload, even if it is late."""
        return self._last_working(game, team_id, math.inf)

    def without_verdict(self) -> list[Upload]:
        """Oldest first, of all games that the course file has now."""
        unchecked = self._where("state IN ('waiting', 'checking')")
        return [upload for upload in reversed(unchecked) if upload.game in self._games]

    def mark_checking(self, upload_id: int) -> None:
        with self._database.write() as writer:
            query = "UPDATE uploads SET state = 'checking' WHERE id = ? AND state = 'waiting'"
            writer.execute(query, (upload_id,))

    def mark_waiting(self, upload_id: int) -> None:
        """For an upload whose check was stopped before it had a verdict."""
        with self._database.write() as writer:
            query = "UPDATE uploads SET state = 'waiting' WHERE id = ? AND state = 'checking'"
            writer.execute(query, (upload_id,))

    def store_verdict(self, upload_id: int, verdict: Verdict) -> None:
        state = "accepted" if verdict.snapshot else "broken"
        sync_folder(self._snapshots)
        with self._database.write() as writer:
            writer.execute(
                "UPDATE uploads SET state = ?, verdict = ? WHERE id = ?",
                (state, msgspec.json.encode(verdict).decode(), upload_id),
            )

    def _last_working(self, game: str, team_id: int, until: float) -> Upload | None:
        condition = "game = ? AND team_id = ? AND state = 'accepted' AND received_at <= ?"
        return next(iter(self._where(condition, game, team_id, until, limit=1)), None)

    def _where(
        self, condition: str, *values: object, limit: int = -1, offset: int = 0
    ) -> list[Upload]:
        rows = self._database.read(
            "SELECT uploads.id, game, team_id, name, person_id, folder, file_name, size, sha256, "
            "received_at, state, verdict, ("
            "  SELECT min(later.received_at) FROM uploads AS later"
            "  WHERE later.game = uploads.game AND later.team_id = uploads.team_id"
            "  AND later.state = 'accepted'"
            "  AND (later.received_at, later.id) > (uploads.received_at, uploads.id)"
            f") FROM uploads JOIN teams ON teams.id = team_id WHERE {condition} "
            "ORDER BY received_at DESC, uploads.id DESC LIMIT ? OFFSET ?",
            *(*values, limit, offset),
        )
        last_on_time = functools.cache(self._deadlines.last_on_time)
        uploads = []
        for number, game, team_id, team, person_id, folder, file_name, *rest in rows:
            size, sha256, received_at, state, verdict, next_working_at = rest
            end = last_on_time(game, team_id)
            # A late upload does not replace one that was in time.
            has_successor = next_working_at is not None and not received_at <= end < next_working_at
            uploads.append(
                Upload(
                    id=number,
                    game=game,
                    team_id=team_id,
                    team=team,
                    person_id=person_id,
                    file_name=file_name,
                    path=self._folder / folder / file_name,
                    size=size,
                    sha256=sha256,
                    received_at=received_at,
                    late=received_at > end,
                    state="replaced" if state == "accepted" and has_successor else state,
                    verdict=msgspec.json.decode(verdict, type=Verdict) if verdict else None,
                )
            )
        return uploads


def _copy(content: BinaryIO, file: BinaryIO) -> tuple[int, str]:
    size, digest = 0, hashlib.sha256()
    while chunk := content.read(256 * limits.KB):
        size += len(chunk)
        if size > UPLOAD_BYTES:
            problem = f"The file is larger than {UPLOAD_BYTES // limits.MB} MB."
            raise TooLargeError(f"{problem} Leave out what your bot does not need to play.")
        digest.update(chunk)
        file.write(chunk)
    return size, digest.hexdigest()


def _safe_name(sent: str) -> str:
    """Keeps the end of the name, which tells the kind of file."""
    name = plain_name(sent).replace("\\", "/").rpartition("/")[2]
    name = "".join(one if one.isprintable() and one not in ':"' else "_" for one in name)
    return name.encode()[-_NAME_BYTES:].decode(errors="ignore").strip(" .") or "upload"
