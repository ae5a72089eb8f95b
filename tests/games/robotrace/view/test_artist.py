"""Robot Race's scenes, answers in words, and sketch."""

from arena.contract.scene_player import ScenePlayer, seen_by
from arena.core.drawing.artist import Mark
from arena.core.drawing.shapes import Fog
from arena.games.robotrace.model.messages import Orders
from arena.games.robotrace.view import board_shapes
from tests.games.robotrace.boards import race_on
from tests.scenes import pieces, texts


def scene_player_on(picture, **settings):
    """About to play round 1. The artist has seen no briefing yet."""
    race = race_on(picture, **settings)
    return ScenePlayer("robotrace", race, race.world.settings, "\n".join(race.world.rows))


def drive(scene_player, *lists):
    return scene_player.play(
        {seat: Orders(tuple(words.split())) for seat, words in enumerate(lists)}
    )


def test_each_step_is_a_scene_and_up_is_up():
    played = drive(scene_player_on("a.. ... ..."), "up up right")
    assert [pieces(scene.shapes)["0"] for scene in played.scenes] == [
        (1, 3),
        (1, 2),
        (1, 1),
        (2, 1),
    ]
    assert [scene.caption for scene in played.scenes[1:]] == ["Step 1", "Step 2", "Step 3"]


def test_a_pot_shows_its_amount_and_its_taking_is_marked():
    still, _, taken = drive(scene_player_on("a.$ ..."), "right right").scenes
    assert "100" in texts(still.shapes)
    assert "+102" in texts(taken.shapes)
    assert taken.marks == (Mark(0, "ada takes a pot of 102"),)


def test_a_crash_shows_its_damage_and_cancelled_moves_take_no_scenes():
    played = drive(scene_player_on("a#"), "right " * 500)
    _still, crash = played.scenes
    assert "-25" in texts(crash.shapes)
    assert crash.panels[0].health == (75, 100)
    assert (
        played.replies[0].answer == "Moves: right (hit a wall or a mine), 499 x right (cancelled)."
    )


def test_a_collision_is_marked_for_both():
    assert [
        mark.seat for mark in drive(scene_player_on("a.b"), "right", "left").scenes[1].marks
    ] == [0, 1]


def test_a_jump_is_one_step_of_two_moves():
    played = drive(scene_player_on("a#. ...", allow_jumps=True), "right right up")
    assert played.replies[0].answer == "Moves: right (jumped), up."


def test_mines_are_laid_before_the_steps():
    played = scene_player_on("a..").play({0: Orders(("right",), ((2, 0),))})
    counts = [
        sum(getattr(shape, "shapes", None) == board_shapes.MINE for shape in scene.shapes)
        for scene in played.scenes
    ]
    assert (counts, played.scenes[1].caption) == ([0, 1, 1], "Laying mines")
    assert played.replies[0].answer == "Mines: (2, 0). Moves: right."


def test_invalid_and_endless_answers_stay_short():
    played = scene_player_on("a.b").play(
        {0: Orders((None,), (None,)), 1: Orders(("up", "down") * 5000)}
    )
    assert played.replies[0].answer == "Mines: no field. Moves: no direction (cancelled)."
    assert played.replies[1].answer.endswith(" and 9,970 more.")


def test_a_seat_sees_its_window_and_every_pot():
    scene_player = scene_player_on("a.b.c.$", visibility=2, rounds=3)
    briefing = seen_by(0, drive(scene_player, "").scenes[0].shapes)
    assert texts(briefing) == ["1"]
    still = scene_player.artist.still()
    assert Fog(0, -1.5, -1.5, 5, 5) in still.shapes
    assert texts(seen_by(0, still.shapes)) == ["1", "2", "100"]
    assert [panel.seats for panel in still.panels] == [(0, 1), (0, 1, 2), (1, 2)]


def test_gold_that_robots_do_not_reveal_is_secret():
    panels = drive(scene_player_on("ab", show_others_gold=False), "").scenes[-1].panels
    assert [panel.seats for panel in panels] == [(0,), (1,)]


def test_a_seat_keeps_sight_of_a_robot_that_outruns_its_window():
    last = drive(scene_player_on("a...", visibility=1), "right right right").scenes[-1]
    assert pieces(seen_by(0, last.shapes)) == {"0": (4, 1)}


def test_scrambled_walls_are_drawn_anew():
    scene_player = scene_player_on("a&#.# .#..# #..#$", mine_mode="scramble")
    still, scrambled = drive(scene_player, "right").scenes
    assert scrambled.ground == board_shapes.board(scene_player.state.world.rows) != still.ground
    assert pieces(scrambled.shapes) == pieces(scene_player.artist.still().shapes)


def test_the_sketch_has_the_origin_at_the_bottom():
    assert scene_player_on("a#. &$b").sketch() == [" &$$ 2", " 1## ."]
