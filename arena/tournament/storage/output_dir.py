"""Where a tournament keeps what. Only `site` and `index.html` are for the class."""

import contextlib
from collections.abc import Iterator, Set
from pathlib import Path

from arena.core.errors import InputError
from arena.core.files.atomic_write import PARTIAL_FILES, atomic_write
from arena.core.replay.file_format import SUFFIX
from arena.tournament.records import Played
from arena.tournament.storage.results_db import Store, open_store
from arena.viewer.page import viewer_script


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.index = path / "index.html"
        self.site = path / "site"
        self.grades = path / "grades.csv"
        self.private = path / "private"
        self.results = self.private / "results.sqlite"
        self.snapshots = self.private / "snapshots"
        self.feedback = self.private / "feedback"
        self._replays = self.private / "replays"
        self._films = self.site / "matches"

    @contextlib.contextmanager
    def open(self) -> Iterator[Store]:
        self._refuse_what_is_not_ours()
        self.private.mkdir(mode=0o700, parents=True, exist_ok=True)
        with open_store(self.results) as store:
            for folder in (self.snapshots, self.feedback, self._replays, self._films):
                folder.mkdir(parents=True, exist_ok=True)
            for pattern in (
                PARTIAL_FILES,
                f"site/**/{PARTIAL_FILES}",
                f"private/*/{PARTIAL_FILES}",
            ):
                for draft in self.path.glob(pattern):
                    draft.unlink()
            yield store

    def save(self, key: str, played: Played) -> None:
        for path, content in ((self._replay(key), played.replay), (self._film(key), played.film)):
            if content is not None:
                with atomic_write(path) as file:
                    file.write(content)

    def show_only(self, keys: Set[str]) -> None:
        """The site gets the films of these matches and no others. Replays all stay."""
        present = {film.stem for film in self._films.glob("*.js")}
        for key in present - keys:
            self._film(key).unlink()
        for key in keys - present:
            # A replay that is gone or damaged leaves a result that cannot be watched.
            with contextlib.suppress(InputError), atomic_write(self._film(key)) as file:
                file.write(viewer_script(self._replay(key)))

    def _replay(self, key: str) -> Path:
        return self._replays / f"{key}{SUFFIX}"

    def _film(self, key: str) -> Path:
        return self._films / f"{key}.js"

    def _refuse_what_is_not_ours(self) -> None:
        if any(path.is_file() for path in (self.path, *self.path.parents)):
            raise InputError("--out needs a folder, and a file is in the way.", self.path)
        if self.results.exists() or self.results.with_suffix(".lock").exists():
            return
        for path in (self.index, self.site, self.grades, self.snapshots, self.feedback):
            if path.exists():
                problem = "no tournament made this, and it would be overwritten."
                raise InputError(f"{problem} Choose another --out.", path)
