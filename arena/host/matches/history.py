"""The ladder's matches and the scrimmages that were played, with their replays."""

import shutil
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from msgspec.structs import replace

from arena.core import limits
from arena.core.files.atomic_write import atomic_write
from arena.core.replay.file_format import SUFFIX
from arena.host.term import Term
from arena.tournament.records import PlayedMatch, SeatRecord, Snapshot, tournament_ranks
from arena.tournament.storage.results_db import ResultsDb

Kind = Literal["ladder", "scrimmage"]

PAGE_SIZE = 50
REPLAY_BYTES = 2048 * limits.MB
_FREE_BYTES = 64 * limits.MB  # replays leave this much of the disk to the uploads
_LARGEST_ID = 2**63 - 1


class Version(NamedTuple):
    """A team's bot with one content, or a reference bot."""

    name: str
    team_id: int | None  # None for a reference bot
    content: str  # a hash
    snapshot: Snapshot


class MatchPlan(NamedTuple):
    game: str
    kind: Kind
    versions: tuple[Version, ...]  # by seat
    seed: int
    map: int  # an index into the contest's maps


class Match(NamedTuple):
    """A finished match. Every team may see all of this."""

    id: int  # later matches have larger ids
    key: str
    game: str
    rated: bool
    played_at: float
    has_replay: bool
    map: str
    seats: tuple[SeatRecord, ...]  # under the public names that the teams have now
    team_ids: tuple[int | None, ...]  # by seat

    @property
    def names(self) -> list[str]:
        return [seat.name for seat in self.seats]


class MatchPage(NamedTuple):
    matches: list[Match]  # newest first
    next: int | None  # give this as `before` to get the next page; None on the last page


class History:
    """Any thread may read. Only the queue's thread writes."""

    def __init__(self, term: Term, results: ResultsDb, replay_bytes: int) -> None:
        self._term = term
        self._database = term.database
        self._results = results
        self._budget = replay_bytes
        rows = self._database.read("SELECT key, replay_bytes FROM matches WHERE replay_bytes > 0")
        self.replay_bytes: int = sum(size for _, size in rows)
        kept = {key for key, _ in rows}
        for path in term.folder.replays.glob(f"*{SUFFIX}"):
            if path.stem not in kept:  # the server stopped before it had stored the result
                path.unlink()

    def replay_path(self, key: str) -> Path:
        return self._term.folder.replays / f"{key}{SUFFIX}"

    def add(
        self, key: str, plan: MatchPlan, conditions: str, played: PlayedMatch, scrimmage: int | None
    ) -> None:
        """The match exists only once the last of its three parts is stored."""
        contest, replay = self._term.contests[plan.game], played.replay or b""
        players = played.result.players
        ranks = tournament_ranks([one.rank for one in players], [one.forfeit for one in players])
        try:
            with atomic_write(self.replay_path(key)) as file:
                file.write(replay)
            snapshots = [one.snapshot for one in plan.versions]
            map_name, sandboxed = contest.maps[plan.map][0], self._term.course.sandbox != "off"
            self._results.add(key, plan.game, plan.kind, map_name, snapshots, played, sandboxed)
            with self._database.write() as writer:
                match_id = writer.execute(
                    "INSERT INTO matches (key, game, kind, conditions, played_at, replay_bytes) "
                    "VALUES (?, ?, ?, ?, ?, ?)",
                    (key, plan.game, plan.kind, conditions, self._term.clock(), len(replay)),
                ).lastrowid
                for seat, one in enumerate(plan.versions):
                    went_wrong = ranks[seat] > 1 or any(players[seat].faults.values())
                    reference = one.name if one.team_id is None else ""
                    row = (plan.game, one.team_id, reference, one.content, went_wrong)
                    query = "INSERT INTO seats VALUES (?, ?, ?, ?, ?, ?, ?)"
                    writer.execute(query, (match_id, seat + 1, *row))
                query = "UPDATE scrimmages SET state = 'played', key = ? WHERE id = ?"
                writer.execute(query, (key, scrimmage))
        except BaseException:
            self.replay_path(key).unlink(missing_ok=True)
            raise
        self.replay_bytes += len(replay)

    def make_room(self) -> None:
        """Deletes the oldest ladder replays, then those of scrimmages. The results stay."""
        while self.replay_bytes > self._budget or self._is_disk_full():
            oldest = self._database.read(
                "SELECT key, replay_bytes FROM matches WHERE replay_bytes > 0 "
                "ORDER BY kind, id LIMIT 1"
            )
            if not oldest:
                raise OSError(f"the disk of {self._term.folder.path} is almost full")
            [(key, size)] = oldest
            self.replay_path(key).unlink(missing_ok=True)  # first, since a write needs space
            with self._database.write() as writer:
                writer.execute("UPDATE matches SET replay_bytes = 0 WHERE key = ?", (key,))
            self.replay_bytes -= size

    def match(self, key: str) -> Match | None:
        rows = self._database.read("SELECT id FROM matches WHERE key = ?", key)
        return self._match(rows[0][0]) if rows else None

    def page(
        self,
        game: str,
        team_id: int | None = None,
        *,
        reference: str = "",
        went_wrong: bool = False,
        before: int | None = None,
        limit: int = PAGE_SIZE,
    ) -> MatchPage:
        """All matches of a game, or those of one team or reference bot.

        With `went_wrong`, only those that the team lost or had faults in.
        """
        end = _LARGEST_ID if before is None else max(0, min(before, _LARGEST_ID))
        values: Sequence[object] = (game, end, limit + 1)
        query = "SELECT id FROM matches WHERE game = ? AND id < ? ORDER BY id DESC LIMIT ?"
        if team_id is not None or reference:
            values = (team_id, reference, *values)
            query = (
                "SELECT match_id FROM seats WHERE team_id IS ? AND reference = ? AND game = ? "
                f"AND match_id < ? {'AND went_wrong' if went_wrong else ''} "
                "ORDER BY match_id DESC LIMIT ?"
            )
        ids = [match_id for (match_id,) in self._database.read(query, *values)]
        return MatchPage(
            list(map(self._match, ids[:limit])), ids[limit - 1] if len(ids) > limit else None
        )

    def contents(self, match: Match) -> list[str]:
        """By seat. Teams may not see these, because they tell who handed in the same."""
        query = "SELECT content FROM seats WHERE match_id = ? ORDER BY seat"
        return [content for (content,) in self._database.read(query, match.id)]

    def _match(self, match_id: int) -> Match:
        rows = self._database.read(
            "SELECT key, matches.game, kind, played_at, replay_bytes, team_id, "
            "coalesce(nullif(alias, ''), teams.name, reference) "
            "FROM matches JOIN seats ON match_id = matches.id "
            "LEFT JOIN teams ON teams.id = team_id WHERE matches.id = ? ORDER BY seat",
            match_id,
        )
        key, game, kind, played_at, replay_bytes, *_ = rows[0]
        map_name, seats = "", [SeatRecord("", 0, 0, {}, 0, 0.0, 0.0)] * len(rows)
        if key in self._results:  # a power cut can lose the last results
            record = self._results.match(key)
            map_name, seats = record.map, list(record.seats)
        named = tuple(replace(seat, name=row[-1]) for seat, row in zip(seats, rows, strict=True))
        team_ids, is_rated = tuple(row[-2] for row in rows), kind == "ladder"
        return Match(
            match_id, key, game, is_rated, played_at, replay_bytes > 0, map_name, named, team_ids
        )

    def _is_disk_full(self) -> bool:
        return shutil.disk_usage(self._term.folder.replays).free < _FREE_BYTES


def read_only(path: Path) -> sqlite3.Connection:
    """For a task's process, while the server has the database open."""
    return sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)
