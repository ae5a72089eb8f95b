"""Personal links, the logins that they start, and sign-up with the join code."""

import hashlib
import re
import secrets

from arena.core import limits
from arena.core.text import one_line
from arena.host.aliases import assign_aliases
from arena.host.people import People
from arena.host.records import Clock, Person
from arena.host.refusals import RefusedError, WrongJoinCodeError
from arena.host.storage.database import Database
from arena.host.storage.folder import HostFolder
from arena.host.storage.links_file import read_tokens, write_links
from arena.tournament.course.spec import Course
from arena.tournament.people.matching import team_key
from arena.tournament.submissions.team_names import reference_names

SESSION_SECONDS = 180 * 24 * 3600
_SESSIONS_EACH = 20
_SIGN_UPS = 5000
_NAME_CHARS = 100
_ADDRESS = re.compile(r"[^@\s]{1,64}@[^@\s]{1,255}")


class Accounts:
    def __init__(
        self, course: Course, folder: HostFolder, database: Database, people: People, clock: Clock
    ) -> None:
        self._course = course
        self._folder = folder
        self._links = folder.links
        self._database = database
        self._people = people
        self._clock = clock

    def with_token(self, token: str) -> Person | None:
        """Whose link this is. It changes nothing."""
        return next(iter(self._people.where("token_hash = ? AND is_active", _hash(token))), None)

    def with_session(self, session: str) -> Person | None:
        found = self._people.where(
            "is_active AND people.id = "
            "(SELECT person_id FROM sessions WHERE sessions.token_hash = ? AND started_at > ?)",
            *(_hash(session), self._clock() - SESSION_SECONDS),
        )
        return next(iter(found), None)

    def log_in(self, token: str) -> str | None:
        """The secret of a new session, for a cookie. None if the link is not valid."""
        session = _new_token()
        with self._database.write() as writer:
            if not (person := self.with_token(token)):
                return None
            row = (_hash(session), person.id, self._clock())
            writer.execute("INSERT INTO sessions VALUES (?, ?, ?)", row)
            writer.execute(
                "DELETE FROM sessions WHERE rowid IN (SELECT rowid FROM sessions "
                "WHERE person_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
                (person.id, _SESSIONS_EACH),
            )
        return session

    def log_out(self, session: str) -> None:
        with self._database.write() as writer:
            writer.execute("DELETE FROM sessions WHERE token_hash = ?", (_hash(session),))

    def publish_links(self, base_url: str) -> None:
        """Writes links.csv, with a link for each new person. All older links stay valid."""
        with self._database.write():
            if base_url.rstrip("/") != self._base_url():
                self._database.store_setting("base_url", base_url.rstrip("/"))
            self._issue(self._people.where("token_hash IS NULL AND is_active"))

    def end_lost_staff_link(self) -> bool:
        """If links.csv lacks the server's own staff link, `publish_links` then makes a new one."""
        for staff in self._people.where("source = 'server' AND token_hash IS NOT NULL"):
            if staff.id not in self._known_tokens():
                with self._database.write() as writer:
                    writer.execute("UPDATE people SET token_hash = NULL WHERE id = ?", (staff.id,))
                return True
        return False

    def links(self) -> list[tuple[Person, str]]:
        """Everyone's link. It is empty if its row was deleted from links.csv."""
        return self._links_with({})

    def link(self, token: str) -> str:
        return f"{self._base_url()}/login/{token}" if token else ""

    def new_token(self, person: Person) -> str:
        """Ends the person's old link, and all logins that came from it."""
        return self._issue([person])[person.id]

    def sign_up(self, code: str, name: str, email: str = "", team: str = "") -> tuple[Person, str]:
        """A new person and their token. The team is always new, since members see its source."""
        wanted = self._course.join_code
        if not wanted or not secrets.compare_digest(_hash(code.strip()), _hash(wanted)):
            raise WrongJoinCodeError("This is not the join code. Ask the course staff for it.")
        name, email = one_line(name, _NAME_CHARS), email.strip()
        team = one_line(team.strip() or name, limits.NAME_CHARS)
        if not name:
            raise RefusedError("Enter your name.")
        if email and not (_ADDRESS.fullmatch(email) and email.isprintable()):
            raise RefusedError("Enter an email address such as ada@example.org.")
        with self._database.write() as writer:
            self._check_free(email, team)
            team_id = writer.execute("INSERT INTO teams (name) VALUES (?)", (team,)).lastrowid
            person_id = writer.execute(
                "INSERT INTO people (name, email, role, team_id, source) "
                "VALUES (?, ?, 'student', ?, 'join code')",
                (name, email, team_id),
            ).lastrowid
            assign_aliases(self._course, self._folder, self._database)
            (person,) = self._people.where("people.id = ?", person_id)
            return person, self.new_token(person)

    def _check_free(self, email: str, team: str) -> None:
        everyone = self._people.everyone(with_former=True)
        if sum(one.source == "join code" for one in everyone) >= _SIGN_UPS:
            raise RefusedError("The course is full. Tell the course staff.")
        if email and any(one.email.casefold() == email.casefold() for one in everyone):
            remedy = "Use your link, or ask the course staff for a new one."
            raise RefusedError(f"You cannot sign up with this address. {remedy}")
        taken = [
            name for row in self._database.read("SELECT name, alias FROM teams") for name in row
        ]
        for contest in self._course.contests:
            taken += reference_names(contest.references)
        if team_key(team) in map(team_key, taken):
            raise RefusedError(f"The name '{team}' is taken. Choose another name for your team.")

    def _issue(self, people: list[Person]) -> dict[int, str]:
        """The file is written first, so a crash never leaves a hash whose token is lost."""
        new = {person.id: _new_token() for person in people}
        with self._database.write() as writer:
            for person_id, token in new.items():
                query = "UPDATE people SET token_hash = ? WHERE id = ?"
                writer.execute(query, (_hash(token), person_id))
                writer.execute("DELETE FROM sessions WHERE person_id = ?", (person_id,))
            write_links(self._links, self._links_with(new))
        return new

    def _links_with(self, new: dict[int, str]) -> list[tuple[Person, str]]:
        tokens = self._known_tokens() | new
        return [(one, self.link(tokens.get(one.id, ""))) for one in self._people.everyone()]

    def _known_tokens(self) -> dict[int, str]:
        by_hash = {_hash(token): token for token in read_tokens(self._links)}
        rows = self._database.read("SELECT id, token_hash FROM people")
        return {person_id: by_hash[hashed] for person_id, hashed in rows if hashed in by_hash}

    def _base_url(self) -> str:
        return self._database.setting("base_url", str, "")


def _new_token() -> str:
    return secrets.token_hex(20)  # a mail program could cut off a link's last `-` or `_`


def _hash(token: str) -> str:
    """A token is too long to be guessed, so a slow hash would add nothing."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
