"""Turns the sources that `submissions:` names into one hand-in for each team."""

import dataclasses
import itertools
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from arena.core.errors import InputError, Warn
from arena.core.text import counted
from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.copying import TeamFolder, fill
from arena.tournament.downloads.folders import items_with_bots, named_items
from arena.tournament.downloads.hand_in import HandIn, public_name
from arena.tournament.downloads.listing import Listing, list_archive, list_folder
from arena.tournament.downloads.merging import merge
from arena.tournament.downloads.recognition import FOLDER, PLATFORMS, Download, recognise
from arena.tournament.records import Origin, SourceSeen
from arena.unpacking.file_names import is_archive


@dataclasses.dataclass
class _Batch:
    """Hand-ins of which none replaces another."""

    hand_ins: list[HandIn] = dataclasses.field(default_factory=list)
    items: list[Path] = dataclasses.field(default_factory=list)  # named by hand, not by a platform


class SourceReader:
    """Files that need their own names again are copied into `scratch`."""

    def __init__(self, platform: str, scratch: Path, note: Warn) -> None:
        self.seen: list[SourceSeen] = []
        self._platform = platform  # empty if the files' names are to tell it
        self._note = note
        self._folders = (scratch / str(number) for number in itertools.count())
        self._copied_from: dict[Path, Path] = {}
        self._problems: dict[Path, str] = {}  # of the items that could not be copied

    def read(self, sources: Sequence[Sequence[Path]]) -> list[HandIn]:
        """Each source is the items of a folder, the matches of a pattern, or one file."""
        is_alone = sum(map(len, sources)) == 1
        batches = [batch for items in sources for batch in self._source(items, is_alone)]
        if self._platform not in ("", FOLDER) and not self.seen:
            problem = f"no file here is named as {PLATFORMS[self._platform].title} names them."
            place = sources[0][0] if is_alone else sources[0][0].parent
            raise InputError(f"{problem} Check 'platform' in the course file.", place)
        named = named_items([batch.items for batch in batches])
        return merge(
            [
                [*batch.hand_ins, *map(self._with_real_source, own)]
                for batch, own in zip(batches, named, strict=True)
            ],
            self._note,
        )

    def _source(self, items: Sequence[Path], is_alone: bool) -> list[_Batch]:
        if self._platform == FOLDER:
            listing = _inside(items[0]) if is_alone and not items[0].is_dir() else None
            return [_Batch(items=self._unpacked(listing) if listing else list(items))]
        by_folder = defaultdict(list)
        for item in items:
            by_folder[item.parent].append(item)
        batch, ordinary = _Batch(), set()
        for folder, own in by_folder.items():
            listing = list_folder(folder, {item.name for item in own})
            if download := recognise(listing, self._platform):
                found = self._download(download, own)
                batch.hand_ins += found.hand_ins
                batch.items += found.items
            else:
                ordinary.update(own)
        rest = [item for item in items if item in ordinary]
        inner = self._downloads_among(rest, is_alone)
        if not inner:
            batch.items += rest
        return [*(self._download(download, []) for download in inner), batch]

    def _downloads_among(self, items: list[Path], is_alone: bool) -> list[Download]:
        """The items may be downloads themselves. None may become one team without a word."""
        found = {}
        for item in items:
            try:
                listing = _inside(item)
                download = recognise(listing, self._platform) if listing else None
            except InputError:
                if len(items) == 1 and (is_alone or not item.is_dir()):
                    raise
                continue  # it is one team's damaged work, which admission reports
            if download:
                found[item] = download
            elif listing and len(items) == 1:
                self._check_is_one_team(listing, is_alone)
        if len(found) == len(items):
            return list(found.values())
        for item, download in found.items():
            if len({attempt.id for attempt in download.attempts}) > 1:
                raise InputError(
                    f"this is a download from {PLATFORMS[download.platform].title}, but it lies "
                    "among single teams' work. Move it out, and list it under 'submissions'. "
                    f"If it is one team's work, write 'platform: {FOLDER}'.",
                    item,
                )
        return []

    def _check_is_one_team(self, top: Listing, is_alone: bool) -> None:
        listing = top.innermost()
        bots = items_with_bots(listing)
        if len(bots) < 2:
            return
        problem = f"holds several bots ({', '.join(bots[:3])}), in no layout that the arena knows."
        if is_alone and (listing.is_packed or not any((one,) in listing.files for one in bots)):
            remedy = (
                f"If each is a team, write 'platform: {FOLDER}'. If all are one team's, unpack it."
                if listing.is_packed
                else f"If each is a team, give {listing.path} as 'submissions'. "
                f"If all are one team's, write 'platform: {FOLDER}'."
            )
            raise InputError(f"this {problem} {remedy}", top.path)
        self._note(f"{top.path} {problem} It plays as one team.")

    def _download(self, download: Download, given: list[Path]) -> _Batch:
        """`given` has the items of the source, if the download was found through its folder."""
        listing, platform = download.listing, PLATFORMS[download.platform]
        attempts = self._last_attempts(download.attempts)
        folders = {
            number: TeamFolder(next(self._folders), attempt.files)
            for number, attempt in enumerate(attempts)
            if listing.is_packed or not _is_whole_folder(attempt)
        }
        fill(list(folders.values()), listing)
        batch = _Batch()
        for number, attempt in enumerate(attempts):
            item = attempt.files[0][0][0] if attempt.files else min(attempt.items)
            origin = Origin(
                source=str(listing.path / item),
                platform=download.platform,
                id=attempt.id,
                is_group=attempt.is_group,
                students=attempt.students,
                folder=attempt.folder,
                is_late=attempt.is_late,
            )
            name, own = public_name(attempt.name, attempt.id), folders.get(number)
            path, problem = (own.path, own.problem) if own else (listing.path / item, "")
            batch.hand_ins.append(HandIn(name, path, origin, problem))
        if listing.is_packed:
            batch.items = self._copies(listing, download.others)
        else:
            # The listing has no links, and no empty folders.
            named = {item for attempt in download.attempts for item in attempt.items}
            others = {listing.path / item for item in download.others}
            others.update(() if listing.top else given)
            named.update(platform.own_files)
            batch.items = sorted(path for path in others if path.name not in named)
        for path in batch.items:
            self._note(f"{platform.title} did not name {path.name}. It counts as a submission.")
        for item in download.outside:
            self._note(f"{item} lies outside the hand-ins of {listing.path}, and is not read.")
        self.seen.append(SourceSeen(str(listing.path), download.platform, len(attempts)))
        return batch

    def _last_attempts(self, attempts: list[Attempt]) -> list[Attempt]:
        """Text alone never replaces files."""
        by_id = defaultdict(list)
        for attempt in sorted(attempts, key=lambda one: one.time):
            by_id[attempt.is_group, attempt.id or attempt.name].append(attempt)
        last = []
        for own in by_id.values():
            if not (with_files := [attempt for attempt in own if attempt.files]):
                who = f"{own[0].name} ({own[0].id})" if own[0].id else own[0].name
                self._note(f"{who} handed in only text and no file, and so has no team.")
                continue
            last.append(with_files[-1])
            if len(own) > 1:
                made = counted(len(own), "attempt")
                self._note(f"{own[0].name} made {made}. The last one with files counts.")
        return sorted(last, key=lambda one: min(one.items))

    def _unpacked(self, top: Listing) -> list[Path]:
        listing = top.innermost()
        return self._copies(listing, listing.items)

    def _copies(self, listing: Listing, items: list[str]) -> list[Path]:
        files = defaultdict(list)
        for file in listing.files:
            files[file[0]].append((file, file))
        top = next(self._folders)
        folders = {item: TeamFolder(top, files[item]) for item in items}
        fill(list(folders.values()), listing)
        for item, folder in folders.items():
            self._copied_from[top / item] = listing.path / item
            self._problems[top / item] = folder.problem
        return [top / item for item in items]

    def _with_real_source(self, hand_in: HandIn) -> HandIn:
        source = self._copied_from.get(hand_in.path, hand_in.path)
        problem = self._problems.get(hand_in.path, "")
        return dataclasses.replace(hand_in, origin=Origin(str(source)), problem=problem)


def _inside(item: Path) -> Listing | None:
    if item.is_dir():
        return list_folder(item)
    return list_archive(item) if is_archive(item.name) and item.is_file() else None


def _is_whole_folder(attempt: Attempt) -> bool:
    """Whether its files already lie in one folder, under their own names."""
    folder = attempt.files[0][0][0]
    return all(file == (folder, *own) for file, own in attempt.files)
