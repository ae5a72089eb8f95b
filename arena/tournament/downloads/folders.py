"""Reads an ordinary folder, in which each file, folder or archive is one team's work."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from arena.core import limits
from arena.core.bots.manifest import MANIFEST
from arena.tournament.downloads.hand_in import HandIn, without_domain
from arena.tournament.downloads.listing import Listing
from arena.tournament.records import Origin
from arena.tournament.submissions.team_names import name_of
from arena.unpacking.file_names import is_packed

_USUAL_NAMES = ("bot", "main")
_PLAYERS = re.compile(r"^players\b", re.MULTILINE)


def named_items(sources: Sequence[Sequence[Path]]) -> list[list[HandIn]]:
    """In ada/bot.py and bob/bot.py the folders are the teams. late/ada.py is Ada's again."""
    places = defaultdict(list)
    for number, items in enumerate(sources):
        for path in items:
            places[name_of(path)].append((number, path.absolute().parent))

    def is_named_by_folder(name: str) -> bool:
        found = set(places[name])
        per_source = Counter(number for number, _ in found)
        return len({folder for _, folder in found}) > 1 and (
            name.lower() in _USUAL_NAMES
            or len(per_source) < len(found)
            or all(len(sources[number]) == 1 for number in per_source)
        )

    by_folder = set(filter(is_named_by_folder, places))

    def hand_in(path: Path) -> HandIn:
        name = name_of(path.absolute().parent if name_of(path) in by_folder else path)
        return HandIn(without_domain(name), path, Origin(str(path)))

    return [[hand_in(path) for path in items] for items in sources]


def items_with_bots(listing: Listing) -> list[str]:
    """The items that could each be a team's work."""
    modules = {file for file in listing.files if file[-1].endswith(".py")}
    found = {
        file[0]
        for file in listing.files
        if is_packed(file[-1]) or file[-1] == MANIFEST or file[-1].endswith(".jar")
    }
    texts = listing.texts(modules, limits.FILE_BYTES)
    return sorted(found | {file[0] for file, text in texts if _PLAYERS.search(text)})
