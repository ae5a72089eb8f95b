"""What holds for every registered game.

A game brings tests/games/GAME/contract.py, with:
- `SEATS` and `SETTINGS`, for a short match;
- `random_answer(request, chance)`, where `chance` is a `random.Random`;
- `change_hidden(state, seat, chance)`, which changes all that the seat may not see.
"""

import importlib
import random
from pathlib import Path

import msgspec
import pytest

import arena
from arena.core.config import Choice, build_settings, read_config
from arena.core.dice import Dice
from arena.core.registry import find_game, game_names
from arena.core.replay import read_replay
from arena.core.runner import Step

SEED = 731_905_246_118
MOST_DECISIONS = 10_000

encode = msgspec.json.encode


class Table:
    """A game, and what it takes to play it at random."""

    def __init__(self, name):
        self.name = name
        self.box = find_game(name)
        self.contract = importlib.import_module(f"tests.games.{name}.contract")

    def start(self, seed=SEED, *, seats=None, choices=()):
        game, seats = self.box.game, seats or self.contract.SEATS
        short = [Choice(*item) for item in self.contract.SETTINGS.items()]
        settings = build_settings(game.settings_type, [*short, *choices])
        if settings.map:
            map_text = self.box.read_map(settings.map, pytest.fail)
        else:
            map_text = game.make_map(settings, seats, Dice(seed, "map"))
        return self.box.start(settings, map_text, seats, seed)

    def random_play(self, state, answer=None):
        """Yields all that can be seen of each decision, once it is played."""
        chance, answer = random.Random(1), answer or self.contract.random_answer
        for _ in range(MOST_DECISIONS):
            if not (requests := state.requests()):
                return
            asked = encode(requests)
            events = state.play({seat: answer(ask, chance) for seat, ask in requests.items()})
            yield asked, encode(events), snapshot(state)
        pytest.fail("the match does not end")

    def run(self, replay, **options):
        settings = self.contract.SETTINGS
        return arena.run(
            self.name, seed=SEED, settings=settings, timeout=60, replay=replay, **options
        )


def snapshot(state):
    return encode([state.round, state.requests(), state.frame(), state.standings()])


def bundled(kind):
    return [(name, item) for name in game_names() for item in getattr(find_game(name), kind)]


def assert_ended(state, seats):
    standings = state.standings()
    assert not state.requests()
    assert state.round >= 1
    assert len(standings) == seats
    assert min(standing.rank for standing in standings) == 1
    assert max(standing.rank for standing in standings) <= seats


@pytest.fixture(scope="module", params=game_names())
def table(request):
    return Table(request.param)


@pytest.fixture(scope="module")
def real_match(table, tmp_path_factory):
    """The bundled bots, each in a process of its own."""
    return table.run(tmp_path_factory.mktemp("contract") / "match.arena")


@pytest.mark.parametrize("seed", range(3))
def test_random_play_ends(table, seed):
    state = table.start(seed)
    assert list(table.random_play(state))
    assert_ended(state, table.contract.SEATS)


def test_a_match_ends_though_nobody_answers(table):
    seats = table.box.game.seats[0]
    state = table.start(seats=seats)
    assert list(table.random_play(state, lambda request, chance: None))
    assert_ended(state, seats)


def test_the_same_seed_repeats_and_another_differs(table):
    first, again, other = (list(table.random_play(table.start(seed))) for seed in (1, 1, 2))
    assert first == again
    assert first != other


def test_clones_are_independent(table):
    undisturbed = list(table.random_play(table.start()))
    state = table.start()
    for number, decision in enumerate(table.random_play(state)):
        assert decision == undisturbed[number]
        if number % max(1, len(undisturbed) // 5) == 0:
            before, one, other = snapshot(state), state.clone(), state.clone()
            assert snapshot(one) == before
            assert list(table.random_play(one)) == list(table.random_play(other))
            assert snapshot(state) == before


def test_a_clone_goes_on_as_its_original_does(table):
    state = table.start()
    next(table.random_play(state))
    twin = state.clone()
    assert list(table.random_play(state)) == list(table.random_play(twin))


def test_a_request_holds_nothing_hidden(table):
    state, chance, changes = table.start(), random.Random(2), 0
    decisions = table.random_play(state)
    while requests := state.requests():
        for seat, request in requests.items():
            twin = state.clone()
            table.contract.change_hidden(twin, seat, chance)
            changes += snapshot(twin) != snapshot(state)
            assert encode(twin.requests()[seat]) == encode(request)
            assert str(SEED).encode() not in encode(request)
        next(decisions)
    assert changes, "change_hidden changes nothing"


def test_the_bundled_bots_play_without_faults(real_match):
    assert real_match.players
    assert [fault for player in real_match.players for fault in player.first_faults] == []


def test_a_replay_verifies(real_match):
    verdict = arena.verify(real_match.replay)
    assert (verdict.ok, verdict.round, verdict.difference) == (True, real_match.rounds, "")


def test_bots_play_alike_in_process_and_in_their_own(table, real_match):
    def steps(result):
        _header, records = read_replay(Path(result.replay))
        return [
            ([reply.answer for reply in step.replies], step.events, step.frame)
            for step in records
            if isinstance(step, Step)
        ]

    assert steps(table.run("inside.arena", in_process=True)) == steps(real_match) != []


@pytest.mark.parametrize(("game", "name"), bundled("maps"))
def test_a_bundled_map_plays(game, name):
    table = Table(game)
    seats = table.box.game.seats[0]
    state = table.start(seats=seats, choices=[Choice("map", name)])
    assert list(table.random_play(state))
    assert_ended(state, seats)


@pytest.mark.parametrize(("game", "name"), bundled("configs"))
def test_a_bundled_config_plays(game, name):
    table = Table(game)
    choices = read_config(table.box.configs[name], game, table.box.game.settings_type)
    state = table.start(choices=[*choices, Choice("rounds", 5)])
    assert list(table.random_play(state))
    assert_ended(state, table.contract.SEATS)
