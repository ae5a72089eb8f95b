"""Unrated matches that teams ask for."""

import math
import random
from typing import Literal, NamedTuple

from arena.core import limits
from arena.core.errors import did_you_mean
from arena.core.text import one_line
from arena.host.matches.history import MatchPlan
from arena.host.matches.ladder import Ladder
from arena.host.refusals import RefusedError, TooOftenError
from arena.host.term import Term

PER_HOUR = 20  # for one team in one game
_HOUR = 3600


class Scrimmage(NamedTuple):
    id: int
    game: str
    team_id: int
    opponent: str
    requested_at: float
    state: Literal["waiting", "played", "failed"]
    key: str | None  # of its match, once that is played
    problem: str


class Scrimmages:
    def __init__(self, term: Term) -> None:
        self._term = term
        self._database = term.database

    def request(self, ladder: Ladder, team_id: int | None, opponent: str) -> Scrimmage:
        """Raises `RefusedError`."""
        if team_id is None:
            raise RefusedError("Staff have no team, so they cannot ask for a scrimmage.")
        game, now = ladder.contest.name, self._term.clock()
        self._check_rate(game, team_id, now)
        plan(ladder, team_id, opponent)
        with self._database.write() as writer:
            self._check_rate(game, team_id, now)  # the team may have sent several at once
            number = writer.execute(
                "INSERT INTO scrimmages (game, team_id, opponent, requested_at) VALUES (?,?,?,?)",
                (game, team_id, opponent, now),
            ).lastrowid
        return self._where("id = ?", number)[0]

    def waiting(self) -> list[Scrimmage]:
        """Oldest first."""
        waiting = self._where("state = 'waiting' ORDER BY id")
        return [one for one in waiting if one.game in self._term.contests]

    def of_team(self, game: str, team_id: int, limit: int = 10) -> list[Scrimmage]:
        """Newest first."""
        condition = "game = ? AND team_id = ? ORDER BY requested_at DESC, id DESC LIMIT ?"
        return self._where(condition, game, team_id, limit)

    def fail(self, scrimmage: Scrimmage, problem: str) -> None:
        with self._database.write() as writer:
            query = "UPDATE scrimmages SET state = 'failed', problem = ? WHERE id = ?"
            writer.execute(query, (problem, scrimmage.id))

    def _check_rate(self, game: str, team_id: int, now: float) -> None:
        recent = self.of_team(game, team_id, PER_HOUR)
        if len(recent) == PER_HOUR and now - _HOUR < recent[-1].requested_at <= now:
            wait = math.ceil(recent[-1].requested_at + _HOUR - now)
            problem = f"Your team can ask for {PER_HOUR} scrimmages in one hour."
            raise TooOftenError(f"{problem} Try again in {wait} seconds.", wait)

    def _where(self, condition: str, *values: object) -> list[Scrimmage]:
        query = f"SELECT {', '.join(Scrimmage._fields)} FROM scrimmages WHERE {condition}"
        return [Scrimmage(*row) for row in self._database.read(query, *values)]


def plan(ladder: Ladder, team_id: int, opponent: str) -> MatchPlan:
    """Reference bots fill any further seats, and then other teams. Raises `RefusedError`."""
    contest, playing, dice = ladder.contest, ladder.playing(), random.SystemRandom()
    if not (own := next((one for one in playing if one.team_id == team_id), None)):
        raise RefusedError("Your team has no working bot for this game yet. Upload one first.")
    if opponent == own.name:
        raise RefusedError("Choose another team or a reference bot, not your own team.")
    if not (rival := next((one for one in playing if one.name == opponent), None)):
        shown = one_line(opponent, limits.NAME_CHARS)
        hint = did_you_mean(shown, (one.name for one in playing if one != own))
        raise RefusedError(f"No team with a working bot and no reference bot is '{shown}'.{hint}")
    others = [one for one in playing if one not in (own, rival)]
    others.sort(key=lambda one: (one.team_id is not None, dice.random()))
    seated = [own, rival, *others][: contest.seats]
    if len(seated) < (fewest := contest.box.game.seats[0]):
        raise RefusedError(f"This game needs {fewest} bots, and only {len(seated)} work so far.")
    dice.shuffle(seated)
    seed, map_number = dice.randrange(10**12), dice.randrange(len(contest.maps))
    return MatchPlan(contest.name, "scrimmage", tuple(seated), seed, map_number)
