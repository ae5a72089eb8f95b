"""What holds for the scenes of every registered game."""

import copy
import random

import msgspec
import pytest

from arena.core.config import Choice, build_settings
from arena.core.dice import Dice
from arena.core.registry import game_names
from arena.viewer.palette import palette
from tests.contract.test_games import SEED, Table
from tests.shows import Screening, every_shape, seen_by, stored

MOST_PROBES = 12  # of the decisions of a match, since each is tried for every seat


def begin(table):
    box, seats = table.box, table.contract.SEATS
    choices = [Choice(*item) for item in table.contract.SETTINGS.items()]
    settings = build_settings(box.game.settings_type, choices)
    if settings.map:
        map_text = box.read_map(settings.map, pytest.fail)
    else:
        map_text = box.game.make_map(settings, seats, Dice(SEED, "map"))
    return Screening(table.name, box.start(settings, map_text, seats, SEED), settings, map_text)


def random_acts(table, screening):
    chance, answer = random.Random(1), table.contract.random_answer
    while requests := screening.state.requests():
        yield screening.play({seat: answer(ask, chance) for seat, ask in requests.items()})


def view(seat, scene):
    def knows(part):
        return part.seats is None or seat in part.seats

    panels = [
        (knows(panel) and (panel.score, panel.health), list(filter(knows, panel.rows)))
        for panel in scene.panels
    ]
    return scene.caption, seen_by(seat, scene.shapes), panels, scene.text


@pytest.fixture(scope="module", params=game_names())
def table(request):
    table = Table(request.param)
    if not table.box.artist:
        pytest.skip("the text view shows the whole state")
    return table


@pytest.fixture(scope="module")
def match(table):
    screening = begin(table)
    acts = list(random_acts(table, screening))
    scenes = [*(scene for act in acts for scene in act.scenes), screening.artist.still()]
    return screening, acts, scenes


def test_scenes_and_sketches_use_known_colours(table, match):
    screening, _acts, scenes = match
    grounds = {id(scene.ground): scene.ground for scene in scenes}.values()
    parts = [cell for line in screening.artist.sketch() for cell in line]
    for shapes in [*grounds, *(scene.shapes for scene in scenes)]:
        parts += every_shape(shapes)
    keys = "fill", "outline", "colour", "halo", "ground"
    used = {getattr(part, key, None) for part in parts for key in keys} - {None}
    assert used
    assert used <= set(palette("light", table.contract.SEATS))


def test_every_scene_has_a_caption_and_a_panel_for_each_seat(table, match):
    _screening, _acts, scenes = match
    assert all(scene.caption for scene in scenes)
    assert {len(scene.panels) for scene in scenes} == {table.contract.SEATS}


def test_the_last_scene_has_the_scores_of_the_result(match):
    screening, _acts, scenes = match
    scores = [standing.score for standing in screening.state.standings()]
    assert [panel.score for panel in scenes[-1].panels] == scores


def test_answers_are_put_in_words(match):
    _screening, acts, _scenes = match
    answers = [reply.answer for act in acts for reply in act.replies if reply.answer is not None]
    assert answers
    assert all(answer and answer[0] not in "[{" for answer in answers)


def test_a_still_shows_a_seat_nothing_hidden(table, match):
    stride = max(1, len(match[1]) // MOST_PROBES)
    screening, chance, changes = begin(table), random.Random(2), 0
    acts, artist = random_acts(table, screening), screening.artist
    for number in range(len(match[1])):
        for seat in screening.state.requests() if number % stride == 0 else ():
            twin, understudy = screening.state.clone(), copy.copy(artist)
            table.contract.change_hidden(twin, seat, chance)
            understudy.frame = msgspec.convert(stored(twin.frame()), artist.frame_type)
            still, changed = artist.still(), understudy.still()
            changes += changed != still
            assert view(seat, changed) == view(seat, still)
        next(acts)
    assert changes, "nothing that is hidden is ever drawn"
