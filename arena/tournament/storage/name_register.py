"""Keeps who has which team name, so that a name never passes to another person."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence, Set
from pathlib import Path
from typing import NamedTuple

import msgspec

from arena.core.errors import InputError
from arena.core.files.atomic_write import atomic_write

VERSION = 1
FILE, EMAIL, ROSTER_TEAM = "file", "email", "roster team"  # kinds of id; a platform has its own


class Claim(NamedTuple):
    """A team that needs a name."""

    wanted: str
    ids: dict[str, str]  # by kind


class _Holder(msgspec.Struct):
    wanted: str
    ids: dict[str, str]

    def differs_from(self, claim: Claim) -> bool:
        """A team may hand in a file of another name, and another member may hand it in."""
        shared = self.shared_kinds(claim)
        others = (self.ids.keys() & claim.ids.keys()) - shared - {FILE}
        return bool(others) and shared.isdisjoint((EMAIL, ROSTER_TEAM))

    def shared_kinds(self, claim: Claim) -> set[str]:
        return {kind for kind, value in claim.ids.items() if self.ids.get(kind) == value}


class _Version(msgspec.Struct):
    version: int


class _Stored(_Version):
    names: dict[str, _Holder]  # a team that has left keeps its name
    # By contest: the teams that played in this folder before the arena could read downloads.
    read_as_folder: dict[str, list[str]]


class NameRegister:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_new = not path.exists()
        stored = _Stored(VERSION, {}, {}) if self.is_new else _read(path)
        self._holders = stored.names
        self.read_as_folder = stored.read_as_folder

    def save(self) -> None:
        stored = _Stored(VERSION, self._holders, self.read_as_folder)
        with atomic_write(self._path) as file:
            file.write(msgspec.json.format(msgspec.json.encode(stored)) + b"\n")

    def names_for(self, claims: Sequence[Claim], reserved: Set[str]) -> list[str]:
        """The claims are those of one contest. Earlier claims get the plainer new names."""
        held = defaultdict(list)
        for name, holder in self._holders.items():
            if name not in reserved:
                held[holder.wanted].append(name)
        wanted = Counter(claim.wanted for claim in claims)
        names: dict[int, str] = {}
        used: set[str] = set()
        for by_id in (True, False):
            for number, claim in enumerate(claims):
                is_unique = wanted[claim.wanted] == len(held[claim.wanted]) == 1
                for name in held[claim.wanted]:
                    holder = self._holders[name]
                    fits = bool(holder.shared_kinds(claim)) if by_id else is_unique
                    is_open = number not in names and name not in used
                    if fits and is_open and not holder.differs_from(claim):
                        names[number] = name
                        used.add(name)
        for number, claim in enumerate(claims):
            if number not in names:
                numbered = (f"{claim.wanted}-{count}" for count in itertools.count(2))
                names[number] = next(
                    name
                    for name in itertools.chain([claim.wanted], numbered)
                    if name not in self._holders
                    and name not in reserved
                    and (name == claim.wanted or name not in wanted)
                )
            self.give(names[number], claim)
        return [names[number] for number in range(len(claims))]

    def give(self, name: str, claim: Claim) -> None:
        self._holders.setdefault(name, _Holder(claim.wanted, {})).ids.update(claim.ids)

    def belongs_to_another(self, name: str, claim: Claim) -> bool:
        return name in self._holders and self._holders[name].differs_from(claim)


def _read(path: Path) -> _Stored:
    try:
        content = path.read_bytes()
        if (version := msgspec.json.decode(content, type=_Version).version) > VERSION:
            problem = f"this arena reads version {VERSION}, not {version}. Upgrade the arena."
            raise InputError(problem, path)
        return msgspec.json.decode(content, type=_Stored)
    except (msgspec.DecodeError, UnicodeError) as error:
        remedy = "Restore a copy, or choose another --out."
        raise InputError(f"the list of teams is damaged ({error}). {remedy}", path) from None
