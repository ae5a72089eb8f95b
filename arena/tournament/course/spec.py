"""What a tournament is asked to do, from a course file or from the command line."""

import dataclasses
import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Final, Literal

from arena.core import limits
from arena.core.bots.lookup import expand_pattern, find_bots
from arena.core.config import SettingOverride, convert
from arena.core.errors import InputError, Warn
from arena.core.registry import GameBox, find_game
from arena.core.settings import Settings
from arena.tournament.records import Adjustment, Attendance, Submission
from arena.tournament.submissions.team_names import name_teams
from arena.transports.sandbox.limits import SandboxLimits

SandboxMode = Literal["required", "auto", "off"]
Format = Literal["round-robin", "swiss"]

SEED = 1  # fixed, so that the same command resumes
SECRET: Final = "secret"  # stands for a seed that is drawn once, and kept with the results
GENERATED = "generated"  # stands for the map that a match's seed makes
_MATCHES_EACH = 20


@dataclasses.dataclass(frozen=True)
class Rule:
    """One way to earn points. An entry gets the points of every rule that it meets.

    works: it is not broken. beats: it wins at least `share` of its matches against the reference
    bot named `reference`. rank: it is among the best `rank`.
    """

    kind: Literal["works", "beats", "rank"]
    points: float
    reference: str = ""
    share: float = 0.0
    rank: int = 0


@dataclasses.dataclass(frozen=True, kw_only=True)
class TeamChoice:
    """What the course file decides for one team, under `teams:`."""

    team: str  # its name, its id, a member, or the name of its file
    file: Path
    line: int
    bot: str = ""
    name: str = ""
    is_excluded: bool = False
    adjustment: Adjustment | None = None
    reason: str = ""

    def error(self, problem: str) -> InputError:
        return InputError(problem, self.file, self.line)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Contest:
    """The tournament of one game."""

    name: str
    box: GameBox
    settings: Settings
    maps: list[tuple[str, str | None]]  # name and text; no text for a generated one
    # Each source is the items of a folder, the matches of a pattern, or one file.
    sources: list[list[Path]] = dataclasses.field(default_factory=list)
    platform: str = ""  # empty if the names of the files are to tell it
    choices: list[TeamChoice] = dataclasses.field(default_factory=list)
    # One for each team. A tournament reads them from the sources when it starts.
    submissions: list[Submission] = dataclasses.field(default_factory=list)
    references: list[str]  # as `--bots` would take them
    format: Format = "round-robin"
    seats: int = 2
    matches: int = 1  # in all, before it is rounded up to a balanced schedule
    swiss_rounds: int = 1
    final: int = 0  # how many bots play in the knockout
    limits: SandboxLimits = dataclasses.field(default_factory=SandboxLimits)
    grading: list[Rule] = dataclasses.field(default_factory=list)
    weight: float = 1.0
    deadline: datetime | None = None  # as a clock in the course's time zone shows it
    handout: list[Path] = dataclasses.field(default_factory=list)  # what the course gave out
    adjustments: dict[str, Adjustment] = dataclasses.field(default_factory=dict)  # by team
    attendance: Attendance = dataclasses.field(default_factory=Attendance)
    # Which of `matches` and `swiss_rounds` were not given, and follow from the number of bots.
    defaults: frozenset[str] = frozenset()

    def with_submissions(self, submissions: list[Submission]) -> "Contest":
        bots = max(1, len(submissions) + len(self.references))
        matches = math.ceil(bots * _MATCHES_EACH / self.seats)
        rounds = math.ceil(math.log2(bots)) + 2
        return dataclasses.replace(
            self,
            submissions=submissions,
            matches=matches if "matches" in self.defaults else self.matches,
            swiss_rounds=rounds if "swiss_rounds" in self.defaults else self.swiss_rounds,
        )


@dataclasses.dataclass(frozen=True)
class Course:
    title: str
    sandbox: SandboxMode
    seed: int | Literal["secret"]
    contests: list[Contest]
    roster: Path | None = None
    has_aliases: bool = False
    timezone: str = "UTC"
    join_code: str = ""  # empty if nobody can sign up
    # Each word of the course file that may name files: a path, a pattern, or a bundled name.
    path_words: tuple[str, ...] = ()

    @property
    def is_graded(self) -> bool:
        return any(contest.grading for contest in self.contests)


def quick_course(
    game: str,
    bots: Sequence[str],
    warn: Warn,
    *,
    config: str | None = None,
    overrides: Sequence[SettingOverride] = (),
    matches: int | str | None = None,
    seats: int | str | None = None,
    seed: int | str | None = None,
) -> Course:
    """A round robin of one game. Bundled bots among `bots` are its reference bots."""
    box = find_game(game)
    settings = box.settings(config, overrides)
    submissions, references = [], []
    for word in (found for given in bots or box.bots for found in expand_pattern(given)):
        path = Path(word)
        if word in box.bots and not path.is_file():
            references.append(word)
        elif _is_packed(path) or find_bots([word], box, warn):
            submissions.append(path.expanduser())
    bot_count = len(submissions) + len(references)
    if bot_count < 2:
        raise InputError(f"a tournament needs at least 2 bots, not {bot_count}. Add to --bots.")
    seat_count = read_seats(None if seats is None else SettingOverride("seats", seats), box)
    maps = [read_map(settings.map, box, settings, seat_count, warn)]
    total = 1 if matches is None else matches
    contest = Contest(
        name=box.game.name,
        box=box,
        settings=settings,
        maps=maps,
        sources=[submissions] if submissions else [],
        references=references,
        seats=seat_count,
        matches=convert(SettingOverride("matches", total), int, 1, limits.MATCHES),
        defaults=frozenset(["matches"] if matches is None else []),
    ).with_submissions(name_teams(references, submissions))
    chosen = read_course_seed(SettingOverride("seed", SEED if seed is None else seed))
    return Course(f"{box.game.name} tournament", "auto", chosen, [contest])


def read_course_seed(override: SettingOverride) -> int | Literal["secret"]:
    if str(override.value).strip().lower() == SECRET:
        return SECRET
    try:
        seed: int = convert(override, int, 0, limits.SEED)
    except InputError as error:
        problem = f"{error.problem} You can also write '{SECRET}'."
        raise InputError(problem, error.file, error.line) from None
    return seed


def read_seats(override: SettingOverride | None, box: GameBox) -> int:
    fewest = max(2, box.game.seats[0])
    return convert(override, int, fewest, box.game.seats[-1]) if override else fewest


def read_map(
    name: str | None, box: GameBox, settings: Settings, seats: int, warn: Warn
) -> tuple[str, str | None]:
    """Starts a match on the map, so that a map with too few places is refused early."""
    text = None if name in (None, GENERATED) else box.read_map(str(name), warn)
    box.start(settings, text or box.make_map(settings, seats, SEED), seats, SEED)
    return Path(name or GENERATED).stem, text


def _is_packed(path: Path) -> bool:
    """The contents are checked later, when a broken entry does not stop the others."""
    return path.is_dir() or (path.is_file() and path.suffix.lower() not in (".py", ".jar"))
