"""Merges several sources of one contest. Later work replaces the same team's earlier work."""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from arena.core.config import normalised_key
from arena.core.errors import InputError, Warn
from arena.tournament.downloads.hand_in import HandIn


def merge(sources: Sequence[Sequence[HandIn]], note: Warn) -> list[HandIn]:
    merged: list[HandIn] = []
    for source in sources:
        by_word = defaultdict(list)
        for number, earlier in enumerate(merged):
            for word in set(map(normalised_key, earlier.words)):
                by_word[word].append(number)
        replaced, added = set(), []
        for later in source:
            words = map(normalised_key, later.words if later.origin.platform else [later.name])
            alike = sorted({number for word in words for number in by_word[word]})
            same = [number for number in alike if _is_same_team(merged[number], later)]
            if len(same) > 1 and not all(_have_ids(merged[number], later) for number in same):
                which = " or ".join(merged[number].origin.source for number in same)
                problem = f"this could replace {which}."
                remedy = "Name it after the platform's id, or delete the work that it replaces."
                raise InputError(f"{problem} {remedy}", later.origin.source)
            for number in same:
                note(f"{later.origin.source} replaces {merged[number].origin.source}.")
            replaced.update(same)
            added.append(_in_place_of(merged[same[0]], later) if same else later)
        merged = [one for number, one in enumerate(merged) if number not in replaced] + added
    return merged


def _have_ids(earlier: HandIn, later: HandIn) -> bool:
    return bool(later.origin.id) and earlier.origin.platform == later.origin.platform


def _is_same_team(earlier: HandIn, later: HandIn) -> bool:
    """They already share a name, a login or an id. Two ids of one platform must be equal."""
    first, second = earlier.origin, later.origin
    if _have_ids(earlier, later):
        shares_a_member = not set(first.students).isdisjoint(second.students)
        return (first.id, first.is_group) == (second.id, second.is_group) or shares_a_member
    if first.platform and second.platform:
        return normalised_key(earlier.name) == normalised_key(later.name)
    by_hand, other = (earlier, later) if second.platform else (later, earlier)
    return normalised_key(by_hand.name) in map(normalised_key, other.words)


def _in_place_of(earlier: HandIn, later: HandIn) -> HandIn:
    """A file that came by e-mail keeps what the platform knows about its team."""
    if later.origin.platform:
        return later
    origin = replace(earlier.origin, source=later.origin.source)
    return dataclasses.replace(later, name=earlier.name, origin=origin)
