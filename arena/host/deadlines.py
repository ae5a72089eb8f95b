"""The deadline of each game, and the extensions that staff give to teams."""

from datetime import datetime
from zoneinfo import ZoneInfo

from arena.core import limits
from arena.core.errors import InputError
from arena.core.text import one_line
from arena.host.records import Extension
from arena.host.refusals import RefusedError
from arena.host.storage.database import Database
from arena.tournament.course.spec import Course
from arena.tournament.course.times import read_local_time, seconds_since_epoch

SLACK_SECONDS = 30


class Deadlines:
    def __init__(self, course: Course, database: Database) -> None:
        self.zone = ZoneInfo(course.timezone)
        self._database = database
        self._by_game = {
            contest.name: seconds_since_epoch(contest.deadline, self.zone)
            for contest in course.contests
            if contest.deadline
        }

    def of(self, game: str, team_id: int | None = None) -> float | None:
        """The team's own deadline, or without a team that of the class. None if there is none."""
        if game not in self._by_game:
            return None
        query = "SELECT until FROM extensions WHERE game = ? AND team_id = ?"
        extended = [self._moment(until) for (until,) in self._database.read(query, game, team_id)]
        # The class's deadline may since have been moved past the extension.
        return max([self._by_game[game], *extended])

    def last_on_time(self, game: str, team_id: int) -> float:
        """An upload that is received after this moment is late."""
        deadline = self.of(game, team_id)
        return float("inf") if deadline is None else deadline + SLACK_SECONDS

    def extend(self, game: str, team_id: int, until: str, reason: str = "") -> None:
        """`until` is a time in the course's zone, such as `2027-02-03 12:00`."""
        try:
            moment = self._moment(until)
        except InputError as error:
            raise RefusedError(error.problem[0].upper() + error.problem[1:]) from None
        if game not in self._by_game:
            raise RefusedError(f"{game} has no deadline, so nobody needs an extension.")
        if moment <= self._by_game[game]:
            deadline = self.shown(self._by_game[game])
            raise RefusedError(f"An extension must end after the deadline, which is {deadline}.")
        with self._database.write() as writer:
            writer.execute(
                "INSERT OR REPLACE INTO extensions VALUES (?, ?, ?, ?)",
                (game, team_id, until.strip(), one_line(reason, limits.CAUSE_CHARS)),
            )

    def remove_extension(self, game: str, team_id: int) -> None:
        with self._database.write() as writer:
            writer.execute("DELETE FROM extensions WHERE game = ? AND team_id = ?", (game, team_id))

    def extensions(self, game: str) -> list[Extension]:
        rows = self._database.read(
            "SELECT team_id, name, until, reason FROM extensions "
            "JOIN teams ON id = team_id WHERE game = ? ORDER BY name",
            game,
        )
        return [
            Extension(game, team_id, team, self._moment(until), reason)
            for team_id, team, until, reason in rows
        ]

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)

    def shown(self, moment: float) -> str:
        return f"{self.local(moment):%Y-%m-%d %H:%M %Z}"

    def _moment(self, local_time: str) -> float:
        return seconds_since_epoch(read_local_time(local_time), self.zone)
