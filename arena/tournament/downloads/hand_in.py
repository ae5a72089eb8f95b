"""One team's work, before the team has its final name."""

import dataclasses
import re
from pathlib import Path

from arena.core import limits
from arena.core.text import one_line
from arena.tournament.records import Origin
from arena.unpacking.file_names import plain_name

_DOMAIN = re.compile(r"@[\w-]+(?:\.[\w-]+)+")
_ADDRESS = re.compile(rf"\S+{_DOMAIN.pattern}")
_LONG_NUMBER = re.compile(r"\b[A-Za-z]?\d{4,}\b|\d{5,}")


@dataclasses.dataclass(frozen=True)
class HandIn:
    name: str  # namesakes have the same
    path: Path
    origin: Origin
    problem: str = ""  # why its files could not be taken from the download

    @property
    def words(self) -> set[str]:
        """What an instructor may call it."""
        people = [(one.name, one.email, one.login, one.id) for one in self.origin.students]
        own = (self.name, self.origin.id, Path(self.origin.source).name)
        return {word for words in (own, *people) for word in words if word}


def public_name(name: str, platform_id: str) -> str:
    """The name that a platform gives, without an address or a number that identifies someone."""
    name = _ADDRESS.sub("", plain_name(name))
    if platform_id.isdigit() and len(platform_id) > 2:  # "Group 7" may well have the id 7
        name = name.replace(platform_id, "")
    name = _LONG_NUMBER.sub("", name).strip(" _-&")
    return one_line(" ".join(name.split()), limits.NAME_CHARS) or "student"


def without_domain(name: str) -> str:
    """For a file that is named after an address."""
    return _DOMAIN.sub("", name) or "student"
