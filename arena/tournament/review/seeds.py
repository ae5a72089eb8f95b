"""Warns of seeds that a team could have known before it handed in."""

from collections.abc import Iterator
from pathlib import Path

import msgspec

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write
from arena.core.text import counted
from arena.tournament.course.spec import SEED, Course
from arena.tournament.reports.contest_result import ContestResult
from arena.tournament.review.warning import GradeWarning, some_of
from arena.tournament.storage.output_dir import OutputDir
from arena.tournament.storage.results_db import ResultsDb


class _Shown(msgspec.Struct):
    """The seeds that one run added to the site, and the bots that had been handed in by then."""

    seeds: set[int]
    digests: set[str]


class ShownSeeds:
    """Remembers which seeds the site has shown. Create it before the entries are admitted."""

    def __init__(self, output: OutputDir, db: ResultsDb, course: Course) -> None:
        self._output = output
        self._path = output.private / "shown-seeds.json"
        self._shown = _read(self._path)
        if not self._path.exists() and output.index.exists():  # an earlier release made the site
            self._add({m.seed for one in course.contests for m in db.matches(one.name)})

    def remember(self, results: list[ContestResult]) -> None:
        self._add({match.seed for result in results for match in result.matches})

    def warnings(self, result: ContestResult) -> Iterator[GradeWarning]:
        digests = {e.name: e.snapshot.digest for e in result.entries if e.team and e.snapshot}
        known = {seed: shown.digests for shown in self._shown for seed in shown.seeds}
        late = {
            seat.name
            for match in result.matches
            for seat in match.seats
            if match.seed in known
            and seat.name in digests
            and digests[seat.name] not in known[match.seed]
        }
        if late and result.contest.grading:
            yield GradeWarning(
                "seed",
                result.contest.name,
                f"The new or changed work of {counted(len(late), 'team')} played on seeds "
                f"that the site had already shown: {some_of(sorted(late))}.",
                "If the class has seen the site, grade with 'seed: secret' and a new --out.",
                tuple(sorted(late)),
            )

    def _add(self, seeds: set[int]) -> None:
        if new := seeds.difference(*(shown.seeds for shown in self._shown)):
            digests = {path.stem for path in self._output.snapshots.glob("*.zip")}
            self._shown.append(_Shown(new, digests))
            with atomic_write(self._path) as file:
                file.write(msgspec.json.encode(self._shown))


def default_seed_warnings(course: Course) -> Iterator[GradeWarning]:
    if course.seed == SEED and course.is_graded:
        yield GradeWarning(
            "seed",
            None,
            f"The seed is {SEED}, the public default, so a team can work out its matches.",
            "Write 'seed: secret' in the course file.",
        )


def _read(path: Path) -> list[_Shown]:
    try:
        return msgspec.json.decode(path.read_bytes(), type=list[_Shown])
    except FileNotFoundError:
        return []
    except msgspec.DecodeError:
        raise InputError("this file is damaged. Delete it. No match is lost.", path) from None
