"""The files in a tournament's output folder. Only `site` is public."""

import contextlib
from collections.abc import Callable, Iterator, Sequence, Set
from pathlib import Path

from arena.core.errors import InputError
from arena.core.files.atomic_write import PARTIAL_FILES, atomic_write
from arena.core.replay.file_format import SUFFIX
from arena.tournament.records import MatchRecord, PlayedMatch
from arena.tournament.storage.results_db import ResultsDb, open_results_db
from arena.viewer.page import ViewerScript, viewer_script


class OutputDir:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.index = path / "index.html"
        self.site = path / "site"
        self.grades = path / "grades.csv"
        self.private = path / "private"
        self.results = self.private / "results.sqlite"
        self.aliases = self.private / "aliases.json"
        self.points = self.private / "points.json"
        self.snapshots = self.private / "snapshots"
        self.feedback = self.private / "feedback"
        self._replays = self.private / "replays"
        self._viewer_files = self.site / "matches"

    @contextlib.contextmanager
    def open(self) -> Iterator[ResultsDb]:
        self._refuse_to_overwrite()
        self.private.mkdir(mode=0o700, parents=True, exist_ok=True)
        with open_results_db(self.results, self.replay) as db:
            for folder in (self.snapshots, self.feedback, self._replays, self._viewer_files):
                folder.mkdir(parents=True, exist_ok=True)
            for folder_pattern in (".", "site/**", "private/*"):
                for partial in self.path.glob(f"{folder_pattern}/{PARTIAL_FILES}"):
                    partial.unlink()
            yield db

    def save(self, key: str, played: PlayedMatch) -> None:
        files = {self.replay(key): played.replay, self._viewer_file(key): played.viewer_data}
        for path, content in files.items():
            if content is not None:
                with atomic_write(path) as file:
                    file.write(content)

    def show_only(self, keys: Set[str]) -> None:
        """Removes the viewer data of all other matches from the site. No replay is deleted."""
        for key in {file.stem for file in self._viewer_files.glob("*.js")} - keys:
            self._viewer_file(key).unlink()

    def show(
        self, match: MatchRecord, names: Sequence[str], is_private: Callable[[str], bool]
    ) -> None:
        """Makes sure that the site has the match's viewer data, with these names by seat.

        The bots' own words are left out if a name is changed, or if a fault's text is private.
        """
        path = self._viewer_file(match.key)
        is_renamed = list(names) != [seat.name for seat in match.seats]
        has_faults = any(seat.faults for seat in match.seats)

        def may_be_shown(script: bytes) -> bool:
            try:
                shown = ViewerScript(script)
                return shown.names == list(names) and not (
                    has_faults and any(map(is_private, shown.fault_texts()))
                )
            except ValueError:
                return False

        if path.exists() and may_be_shown(path.read_bytes()):
            return
        path.unlink(missing_ok=True)
        # If the replay is missing or damaged, the result counts but cannot be watched.
        with contextlib.suppress(InputError):
            script = b"" if is_renamed else viewer_script(self.replay(match.key))
            if not may_be_shown(script):
                script = viewer_script(self.replay(match.key), names)
            with atomic_write(path) as file:
                file.write(script)

    def replay(self, key: str) -> Path:
        return self._replays / f"{key}{SUFFIX}"

    def _viewer_file(self, key: str) -> Path:
        return self._viewer_files / f"{key}.js"

    def _refuse_to_overwrite(self) -> None:
        if any(path.is_file() for path in (self.path, *self.path.parents)):
            raise InputError("--out needs a folder, and a file is in the way.", self.path)
        if self.results.exists() or self.results.with_suffix(".lock").exists():
            return
        for path in (self.index, self.site, self.grades, self.snapshots, self.feedback):
            if path.exists():
                problem = "no tournament made this, and it would be overwritten."
                raise InputError(f"{problem} Choose another --out.", path)
