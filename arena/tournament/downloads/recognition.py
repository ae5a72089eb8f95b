"""Tells from the names of the files which platform a download comes from."""

from collections.abc import Callable
from typing import NamedTuple

from arena.core.errors import InputError
from arena.tournament.downloads.attempt import Attempt
from arena.tournament.downloads.listing import Listing
from arena.tournament.downloads.platforms import (
    blackboard,
    brightspace,
    canvas,
    github,
    gradescope,
    ilias,
    moodle,
)

FOLDER = "folder"  # the value of `platform` for an ordinary folder
_OUTER_FOLDERS = 4  # how many may be wrapped around the hand-ins

_Read = Callable[[Listing], list[Attempt]]


class Platform(NamedTuple):
    title: str
    read: _Read
    # Nobody would choose such names by hand. Otherwise, most items must have them.
    has_unique_names: bool = False
    own_files: tuple[str, ...] = ()  # which the platform adds, and which belong to no team
    read_if_chosen: _Read | None = None


PLATFORMS = {
    "moodle": Platform("Moodle", moodle.read, True),
    "canvas": Platform("Canvas", canvas.read),
    "blackboard": Platform("Blackboard", blackboard.read, True),
    "brightspace": Platform("Brightspace", brightspace.read, True, ("index.html",)),
    "ilias": Platform("ILIAS", ilias.read),
    "github": Platform("GitHub Classroom", github.read, read_if_chosen=github.read_any_folder),
    "gradescope": Platform("Gradescope", gradescope.read, True, (gradescope.METADATA,)),
}


class Download(NamedTuple):
    platform: str
    listing: Listing  # of the folder in which the hand-ins lie
    attempts: list[Attempt]
    others: list[str]  # the items beside them, which the platform did not name
    outside: list[str]  # the loose files in the outer folders


def recognise(top: Listing, chosen: str = "") -> Download | None:
    """With `chosen`, only that platform is looked for, and one hand-in of its form is enough."""
    listing, outside = top, list[str]()
    for _ in range(_OUTER_FOLDERS + 1):
        found = []
        for name in [chosen] if chosen else PLATFORMS:
            platform = PLATFORMS[name]
            attempts = ((chosen and platform.read_if_chosen) or platform.read)(listing)
            named = {item for attempt in attempts for item in attempt.items}
            others = sorted(set(listing.items).difference(named, platform.own_files))
            if attempts and (chosen or platform.has_unique_names or len(named) > len(others)):
                found.append(Download(name, listing, attempts, others, outside))
        if found:
            return _only_one(found)
        if not (inner := listing.only_folder()):
            break
        outside += [item for item in listing.items if item != inner.top[-1]]
        listing = inner
    return None


def _only_one(found: list[Download]) -> Download:
    """A student's file name can make a name look like that of Canvas or ILIAS too."""
    best = min(
        found, key=lambda one: (len(one.others), not PLATFORMS[one.platform].has_unique_names)
    )
    if any(not set(one.others).issuperset(best.others) for one in found):
        titles = " and ".join(PLATFORMS[one.platform].title for one in found)
        remedy = "Give each download its own folder, and list both under 'submissions'."
        raise InputError(f"this mixes the files of {titles}. {remedy}", best.listing.path)
    return best
