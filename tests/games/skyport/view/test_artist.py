"""Skyport's scenes, answers in words, and sketch."""

import random

from arena.contract.scene_player import ScenePlayer, seen_by
from arena.core.drawing.artist import Mark
from arena.games.skyport.formats.map_file import map_text
from arena.games.skyport.model.messages import Droid, Laser, Loadout, Mine, Mortar, Move, Upgrade
from arena.games.skyport.model.settings import SkyportSettings
from arena.games.skyport.rules.game import Battle
from arena.games.skyport.rules.world import Fighter, World
from arena.games.skyport.view import board_shapes
from tests.games.skyport.contract import random_answer
from tests.scenes import pieces, texts

TILES = ("SGG", "GRG", "GGS")


def duel(second="mortar", health=100, rubidium=0, rounds=5):
    """Turn 1, with ada to move on the rubidium, and bob to its lower right."""
    ada = Fighter(0, (1, 1), (0, 0), {}, {"R": rubidium, "E": 0, "C": 0})
    bob = Fighter(1, (1, 2), (2, 2), {}, {"R": 0, "E": 0, "C": 0}, health)
    battle = Battle(World(TILES, [bob, ada], {}), rounds)
    scene_player = ScenePlayer("skyport", battle, SkyportSettings(), map_text(TILES))
    scene_player.play(dict.fromkeys(range(2), Loadout("laser", second)))
    return scene_player


def chips(panel):
    return [chip.text for row in panel.rows for chip in row.chips]


def test_each_action_is_a_scene():
    shown = duel(rubidium=3).play({0: (Mine(), Upgrade("laser"), Laser("right-down"))})
    assert [scene.caption for scene in shown.scenes] == [
        "Before turn 1",
        "ada mines rubidium",
        "ada upgrades the laser to level 2",
        "ada fires the laser right-down, hits bob for 18",
    ]
    assert chips(shown.scenes[2].panels[0]) == ["laser 2", "mortar 1", "R 0", "E 0", "C 0"]
    assert "-18" in texts(shown.scenes[3].shapes)
    assert shown.replies[0].answer == "Actions: mine; upgrade laser; laser right-down."


def test_a_kill_is_marked_and_costs_a_turn():
    _, shot, skipped = duel("droid", health=5).play({0: (Droid(("right-down",)),)}).scenes
    assert shot.marks == (Mark(0, "ada kills bob"),)
    assert [(panel.score, panel.health[0]) for panel in shot.panels] == [(51, 86), (-40, 0)]
    assert skipped.caption == "bob is dead and loses a turn"


def test_a_dud_says_so():
    assert "dud" in texts(duel().play({0: (Mortar((1, 1)),)}).scenes[1].shapes)


def test_a_refusal_is_told_with_the_answer_and_not_in_public():
    shown = duel().play({0: (Move("up"),)})
    assert shown.replies[0].answer == "Actions: move up. Cannot move up: (0, 0) is a spawn tile."
    assert [scene.caption for scene in shown.scenes[1:]] == ["ada loses 10 points for idling"]


def test_a_seat_sees_an_emptied_tile_but_not_a_half_mined_one():
    still, half, empty = duel().play({0: (Mine(), Mine())}).scenes
    grass = board_shapes.BoardShapes(TILES).put((1, 1), board_shapes.TILES["G"])
    assert [grass in seen_by(1, s.shapes) for s in (still, half, empty)] == [False, False, True]
    hint = board_shapes.BoardShapes(TILES).put((1, 1), board_shapes.HALF_MINED)
    assert hint not in seen_by(1, half.shapes)
    assert any(hint in getattr(shape, "shapes", ()) for shape in half.shapes)


def test_the_scenes_of_a_turn_end_where_the_next_frame_begins():
    scene_player, chance, kills = duel(rubidium=9, rounds=150), random.Random(3), 0
    while requests := scene_player.state.requests():
        shown = scene_player.play(
            {seat: random_answer(ask, chance) for seat, ask in requests.items()}
        )
        last, still = shown.scenes[-1], scene_player.artist.still()
        assert (last.panels, pieces(last.shapes)) == (still.panels, pieces(still.shapes))
        kills += sum("kills" in mark.text for scene in shown.scenes for mark in scene.marks)
    assert kills


def test_the_sketch_is_a_diamond():
    assert [line.rstrip() for line in duel().sketch()] == [
        "      ( )",
        "    .     .",
        " .     1     .",
        "    .     2",
        "      ( )",
    ]
