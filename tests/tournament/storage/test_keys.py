import dataclasses

import pytest

from arena.core.game import Game
from arena.core.registry import find_game
from arena.core.settings import Settings
from arena.tournament.execution.jobs import make_job
from arena.tournament.records import Snapshot
from arena.tournament.storage.keys import conditions_hash, match_key, trial_name
from arena.transports.sandbox.limits import SandboxLimits

BOTS = {"ada": Snapshot("1", "ada.py"), "bob": Snapshot("2", "bob.py")}
LIMITS = SandboxLimits()
# Commit 1c0312f gives these for the default settings and limits. If this test fails because a
# setting or limit was added, list it in `added_settings` or in `_ADDED_LIMITS`.
FIRST_RELEASE = {
    "robotrace": ("3f54ad1602d9325c4e7095cd", "1-c7efc6b5a184e71e.json"),
    "roborally": ("77211c302aec5aa29b30d3c9", "1-adbb991c28d7b789.json"),
    "skyport": ("2fd9bbc41086ac8d0dba29ce", "1-372b98f670444a65.json"),
    "cards": ("961a90b67b0823fe5f69082b", "1-dee5bc6874d4158e.json"),
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class CardSettings(Settings):
    cards: int = 13


class Cards(Game):
    name = "cards"
    settings_type = CardSettings

    def start(self, settings, map_text, seats, dice):
        raise AssertionError("a key needs no match")


def keys(game, limits=LIMITS, **values):
    settings = game.settings_type(**values)
    conditions = conditions_hash(game, settings, ("generated", None), limits, False)
    job = make_job(game.name, settings, None, 0, BOTS, keep="result", sandbox=limits)
    return match_key("contest", "league", conditions, 7, list(BOTS.items())), trial_name(game, job)


def differ(one, other):
    return set(one).isdisjoint(other)


def with_default(name, default, **attributes):
    """The plug-in game, as a later release of it would be."""
    fields = [(name, int, default)]
    later = dataclasses.make_dataclass("Later", fields, bases=(CardSettings,), frozen=True)
    return type("Later", (Cards,), {"settings_type": later, **attributes})()


@pytest.mark.parametrize("name", FIRST_RELEASE)
def test_keys_are_those_of_the_first_release_whatever_the_package_version(name, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", lambda _: "9.9")
    assert keys(Cards() if name == "cards" else find_game(name).game) == FIRST_RELEASE[name]


def test_an_added_field_counts_only_when_it_changes_the_game():
    added = {"added_settings": {"jokers": 0}}
    assert keys(with_default("jokers", 0, **added)) == keys(Cards())
    assert differ(keys(with_default("jokers", 0, **added), jokers=2), keys(Cards()))
    assert differ(keys(Cards(), SandboxLimits(disk_mb=1)), keys(Cards()))


def test_a_changed_default_never_finds_an_old_result():
    assert differ(keys(with_default("cards", 7)), keys(Cards()))
    assert differ(keys(with_default("jokers", 2, added_settings={"jokers": 0})), keys(Cards()))


def test_a_variant_follows_its_own_rules_version_and_that_of_its_base(monkeypatch):
    class Variant(Cards):
        name = "variant"

    seen = [*keys(Variant())]
    for game, version in (Cards, 2), (Variant, 2), (Cards, 3), (Cards, 1):
        monkeypatch.setattr(game, "rules_version", version)
        seen += keys(Variant())
    assert len(set(seen)) == 10
