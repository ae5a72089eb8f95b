"""Tests of a game's rules and of its bundled bots, maps and configs."""

from pathlib import Path
from random import Random

import pytest
from msgspec.json import encode

import arena
from arena.contract.base import SEED, AnyState, ContractBase, snapshot
from arena.core.config import SettingOverride, read_config
from arena.core.replay.file_format import read_replay
from arena.core.runner import Step


class RulesTests(ContractBase):
    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        for argument, bundled in ("map_name", self.box.maps), ("config_name", self.box.configs):
            if argument in metafunc.fixturenames:
                metafunc.parametrize(argument, list(bundled))

    @pytest.mark.parametrize("seed", range(3))
    def test_random_play_ends(self, seed: int) -> None:
        state = self.start(seed)
        assert list(self.random_play(state))
        _assert_ended(state, self.seats)

    def test_a_match_ends_even_if_no_bot_answers(self) -> None:
        seats = self.box.game.seats[0]
        state = self.start(seats=seats)
        assert list(self.random_play(state, lambda request, chance: None))
        _assert_ended(state, seats)

    def test_the_same_seed_repeats_and_another_differs(self) -> None:
        first, again, other = (list(self.random_play(self.start(seed))) for seed in (1, 1, 2))
        assert first == again
        assert (first != other) == self.has_chance

    def test_returned_values_do_not_change_with_the_state(self) -> None:
        state = self.start()
        decisions = self.random_play(state)
        while state.requests():
            values = state.requests(), state.frame(), state.standings()
            before = encode(values)
            next(decisions)
            assert encode(values) == before, "copy the lists that go into requests and frames"

    def test_clones_are_independent(self) -> None:
        undisturbed = list(self.random_play(self.start()))
        state = self.start()
        for number, decision in enumerate(self.random_play(state)):
            assert decision == undisturbed[number]
            if number % max(1, len(undisturbed) // 5) == 0:
                before, clone, other = snapshot(state), state.clone(), state.clone()
                assert snapshot(clone) == before
                assert list(self.random_play(clone)) == list(self.random_play(other))
                assert snapshot(state) == before

    def test_a_clone_plays_like_its_original(self) -> None:
        state = self.start()
        next(self.random_play(state))
        clone = state.clone()
        assert list(self.random_play(state)) == list(self.random_play(clone))

    def test_a_request_holds_nothing_hidden(self) -> None:
        state, chance, changes = self.start(), Random(2), 0
        decisions = self.random_play(state)
        while requests := state.requests():
            for seat, request in requests.items():
                assert str(SEED).encode() not in encode(request)
                if self.has_secrets:
                    clone = state.clone()
                    self.change_hidden(clone, seat, chance)
                    changes += snapshot(clone) != snapshot(state)
                    assert encode(clone.requests()[seat]) == encode(request)
            next(decisions)
        assert changes or not self.has_secrets, "change_hidden changes nothing that a frame holds"

    def test_the_bundled_bots_play_alike_in_any_process_and_verify(self, tmp_path: Path) -> None:
        if not self.box.bots:
            pytest.skip("the game bundles no bots")
        in_subprocess, in_process = tmp_path / "own.arena", tmp_path / "inside.arena"
        for replay in in_subprocess, in_process:
            result = arena.run(
                self.game,
                seed=SEED,
                settings=self.settings,
                timeout=60,
                replay=replay,
                in_process=replay is in_process,
            )
            assert [fault for player in result.players for fault in player.first_faults] == []
        assert arena.verify(in_subprocess) == arena.Verdict(ok=True, round=result.rounds)
        assert _steps(in_process) == _steps(in_subprocess) != []

    def test_a_bundled_map_plays(self, map_name: str) -> None:
        seats = self.box.game.seats[0]
        state = self.start(seats=seats, choices=[SettingOverride("map", map_name)])
        assert list(self.random_play(state))
        _assert_ended(state, seats)

    def test_a_bundled_config_plays(self, config_name: str) -> None:
        config = self.box.configs[config_name]
        overrides = read_config(config, self.game, self.box.game.settings_type)
        state = self.start(choices=[*overrides, SettingOverride("rounds", 5)])
        assert list(self.random_play(state))
        _assert_ended(state, self.seats)


def _assert_ended(state: AnyState, seats: int) -> None:
    standings = state.standings()
    assert not state.requests()
    assert state.round >= 1
    assert len(standings) == seats
    assert min(standing.rank for standing in standings) == 1
    assert max(standing.rank for standing in standings) <= seats


def _steps(replay: Path) -> list[object]:
    return [
        ([reply.answer for reply in step.replies], step.events, step.frame)
        for step in read_replay(replay)[1]
        if isinstance(step, Step)
    ]
