"""What holds for the scenes of every game that has an artist."""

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

_MOST_PROBES = 12  # of the decisions of a match, since each is tried for every seat


class SceneTests(ContractBase):
    def test_scenes_and_sketches_use_known_colours(self) -> None:
        scene_player, _acts, scenes = _match(self)
        grounds = {id(scene.ground): scene.ground for scene in scenes}.values()
        parts: list[object] = [cell for line in scene_player.artist.sketch() for cell in line]
        for shapes in [*grounds, *(scene.shapes for scene in scenes)]:
            parts += every_shape(shapes)
        keys = "fill", "outline", "colour", "halo", "ground"
        used = {getattr(part, key, None) for part in parts for key in keys} - {None}
        assert used
        assert used <= set(palette("light", self.seats))

    def test_every_scene_has_a_caption_and_a_panel_for_each_seat(self) -> None:
        _screening, _acts, scenes = _match(self)
        assert all(scene.caption for scene in scenes)
        assert {len(scene.panels) for scene in scenes} == {self.seats}

    def test_the_last_scene_has_the_scores_of_the_result(self) -> None:
        scene_player, _acts, scenes = _match(self)
        scores = [standing.score for standing in scene_player.state.standings()]
        assert [panel.score for panel in scenes[-1].panels] == scores

    def test_answers_are_put_in_words(self) -> None:
        _screening, acts, _scenes = _match(self)
        answers = [one.answer for act in acts for one in act.replies if one.answer is not None]
        assert answers
        assert all(answer and answer[0] not in "[{" for answer in answers)

    def test_a_still_shows_a_seat_nothing_hidden(self) -> None:
        if not self.has_secrets:
            pytest.skip("the game hides nothing")
        decisions = len(_match(self)[1])
        stride = max(1, decisions // _MOST_PROBES)
        scene_player, chance = _begin(self), Random(2)
        acts, artist = _random_acts(self, scene_player), scene_player.artist
        changes = 0
        for number in range(decisions):
            for seat in scene_player.state.requests() if number % stride == 0 else ():
                twin, understudy = scene_player.state.clone(), copy.copy(artist)
                self.change_hidden(twin, seat, chance)
                understudy.frame = msgspec.convert(stored(twin.frame()), artist.frame_type)
                still, changed = artist.still(), understudy.still()
                changes += changed != still
                assert _view(seat, changed) == _view(seat, still)
            next(acts)
        assert changes or not self.draws_secrets, (
            "nothing hidden is drawn: set draws_secrets = False"
        )


def _match(table: ContractBase) -> tuple[ScenePlayer, list[StepScenes], list[Scene]]:
    scene_player = _begin(table)
    acts = list(_random_acts(table, scene_player))
    scenes = [*(scene for act in acts for scene in act.scenes), scene_player.artist.still()]
    return scene_player, acts, scenes


def _begin(table: ContractBase) -> ScenePlayer:
    if not table.box.artist:
        pytest.skip("the game has no artist")
    settings, map_text = table.prepare(SEED, table.seats)
    return ScenePlayer(table.game, table.start(), settings, map_text)


def _random_acts(table: ContractBase, scene_player: ScenePlayer) -> Iterator[StepScenes]:
    chance, answer = Random(1), table.random_answer
    while requests := scene_player.state.requests():
        yield scene_player.play({seat: answer(ask, chance) for seat, ask in requests.items()})


def _view(seat: int, scene: Scene) -> object:
    def knows(part: Panel | Row) -> bool:
        return part.seats is None or seat in part.seats

    panels = [
        (knows(panel) and (panel.score, panel.health), list(filter(knows, panel.rows)))
        for panel in scene.panels
    ]
    return scene.caption, seen_by(seat, scene.shapes), panels, scene.text
