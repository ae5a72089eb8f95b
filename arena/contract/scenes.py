"""Tests of the scenes that a game's artist draws."""

import copy
from collections.abc import Iterator
from random import Random

import msgspec
import pytest

from arena.contract.base import SEED, ContractBase
from arena.contract.scene_player import ScenePlayer, every_shape, seen_by, stored
from arena.core.drawing.artist import Panel, Row, Scene
from arena.viewer.palette import palette
from arena.viewer.scene_builder import StepScenes

_MAX_CHECKED_DECISIONS = 12  # per match, because each is checked for every seat


class SceneTests(ContractBase):
    def test_scenes_and_sketches_use_known_colours(self) -> None:
        scene_player, _steps, scenes = _play_match(self)
        grounds = {id(scene.ground): scene.ground for scene in scenes}.values()
        parts: list[object] = [cell for line in scene_player.artist.sketch() for cell in line]
        for shapes in [*grounds, *(scene.shapes for scene in scenes)]:
            parts += every_shape(shapes)
        keys = "fill", "outline", "colour", "halo", "ground"
        used = {getattr(part, key, None) for part in parts for key in keys} - {None}
        assert used
        assert used <= set(palette("light", self.seats))

    def test_every_scene_has_a_caption_and_a_panel_for_each_seat(self) -> None:
        _scene_player, _steps, scenes = _play_match(self)
        assert all(scene.caption for scene in scenes)
        assert {len(scene.panels) for scene in scenes} == {self.seats}

    def test_the_last_scene_has_the_scores_of_the_result(self) -> None:
        scene_player, _steps, scenes = _play_match(self)
        scores = [standing.score for standing in scene_player.state.standings()]
        assert [panel.score for panel in scenes[-1].panels] == scores

    def test_answers_are_described_in_words(self) -> None:
        _scene_player, steps, _scenes = _play_match(self)
        answers = [r.answer for step in steps for r in step.replies if r.answer is not None]
        assert answers
        assert all(answer and answer[0] not in "[{" for answer in answers)

    def test_a_still_shows_a_seat_nothing_hidden(self) -> None:
        if not self.has_secrets:
            pytest.skip("the game hides nothing")
        decisions = len(_play_match(self)[1])
        stride = max(1, decisions // _MAX_CHECKED_DECISIONS)
        scene_player, chance = _start_match(self), Random(2)
        steps, artist = _random_steps(self, scene_player), scene_player.artist
        changes = 0
        for number in range(decisions):
            for seat in scene_player.state.requests() if number % stride == 0 else ():
                clone, artist_copy = scene_player.state.clone(), copy.copy(artist)
                self.change_hidden(clone, seat, chance)
                artist_copy.frame = msgspec.convert(stored(clone.frame()), artist.frame_type)
                still, changed = artist.still(), artist_copy.still()
                changes += changed != still
                assert _seat_view(seat, changed) == _seat_view(seat, still)
            next(steps)
        assert changes or not self.draws_secrets, (
            "nothing hidden is drawn: set draws_secrets = False"
        )


def _play_match(contract: ContractBase) -> tuple[ScenePlayer, list[StepScenes], list[Scene]]:
    scene_player = _start_match(contract)
    steps = list(_random_steps(contract, scene_player))
    scenes = [*(scene for step in steps for scene in step.scenes), scene_player.artist.still()]
    return scene_player, steps, scenes


def _start_match(contract: ContractBase) -> ScenePlayer:
    if not contract.box.artist:
        pytest.skip("the game has no artist")
    settings, map_text = contract.prepare(SEED, contract.seats)
    return ScenePlayer(contract.game, contract.start(), settings, map_text)


def _random_steps(contract: ContractBase, scene_player: ScenePlayer) -> Iterator[StepScenes]:
    chance, answer = Random(1), contract.random_answer
    while requests := scene_player.state.requests():
        answers = {seat: answer(request, chance) for seat, request in requests.items()}
        yield scene_player.play(answers)


def _seat_view(seat: int, scene: Scene) -> object:
    def is_visible(part: Panel | Row) -> bool:
        return part.seats is None or seat in part.seats

    panels = [
        (is_visible(panel) and (panel.score, panel.health), list(filter(is_visible, panel.rows)))
        for panel in scene.panels
    ]
    return scene.caption, seen_by(seat, scene.shapes), panels, scene.text
