"""The scenes of RoboRally."""

import random

import pytest

from arena.contract.scene_player import stored
from arena.core.dice import Dice
from arena.core.drawing.shapes import Piece
from arena.core.player import Reply
from arena.core.replay.file_format import FORMAT, VERSION, Header
from arena.core.runner import Step
from arena.games.roborally.box import BOX
from arena.games.roborally.formats.board_text import parse_board
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.view.floor_shapes import centre, draw_floor
from arena.viewer.scene_builder import SceneBuilder


class Match:
    def __init__(self, text, seats, seed=0, **settings):
        self.state = BOX.game.start(RallySettings(**settings), text, seats, Dice(seed))
        header = Header(FORMAT, VERSION, "roborally", 0, {}, text, [], stored(self.state.frame()))
        self.show = SceneBuilder(header, list("ABCDEFGH"[:seats]))

    def play(self, answers):
        number, events = self.state.round, self.state.play(answers)
        replies = [Reply(seat, stored(answer)) for seat, answer in answers.items()]
        return self.show.add(Step(number, replies, stored(events), stored(self.state.frame())))


def facing_east(course, seats=1):
    match = Match("Name: Test\nCourse:\n" + course.replace("|", "\n"), seats, power_down="together")
    match.play({})
    prompts = match.state.requests()
    match.play({seat: (prompt.options.index("EAST"),) for seat, prompt in prompts.items()})
    return match


def turn(course, *programs):
    """The scenes of a turn whose programs begin with these cards, and go on with U-turns."""
    match = facing_east(course, len(programs))
    match.play(dict.fromkeys(range(len(programs)), (0, 1, 2, 3, 4)))
    for robot, actions in zip(match.state.world.robots, programs, strict=True):
        actions = [*actions, *["TURN_AROUND"] * 5][:5]
        robot.registers = tuple([c for c in CARDS if c.action == a][robot.seat] for a in actions)
    return match.play(dict.fromkeys(range(len(programs)), (1,))).scenes[1:]


def robots(scene):
    pieces = [shape for shape in scene.shapes if isinstance(shape, Piece) and shape.name]
    return {piece.name: (piece.x, piece.y, piece.turn) for piece in pieces}


def row(scene, seat, label):
    return next(row for row in scene.panels[seat].rows if row.label == label)


def test_every_element_has_a_look_of_its_own():
    centres = "_ P R U Gl Gr Gt WA DW RW RA CP1 SP1 F1 F2 CR1 CR2 Cn Ce En CUn DCn Cne Cnw Cnsw"
    borders = ["W___", "_W__", "S___", "L___", "(LL)___", "PU1___", "PU2___"]
    fields = centres.split() + [f"_[{border}]" for border in borders]
    assert len({draw_floor(parse_board([field])) for field in fields}) == len(fields)


def test_cards_are_shown_by_priority_and_then_the_stages():
    scenes = turn("SP1 Ce Gr _|SP2[_ W _ _] _ _ CP1", ["MOVE_1"], ["MOVE_2"])
    assert [scene.caption for scene in scenes[:4]] == [
        "Phase 1: B plays Move 2 (680) and is blocked",
        "Phase 1: A plays Move 1 (490)",
        "Phase 1: All belts move",
        "Phase 1: Gears turn",
    ]
    assert robots(scenes[3])["robot0"] == (*centre((2, 0)), 180)
    looks = [chip.look for chip in row(scenes[4], 0, "Registers").chips]
    assert looks == ["spent", "active", "plain", "plain", "plain"]


def test_a_card_that_loses_its_step_in_water_is_shown():
    scenes = turn("SP1 WA _ CP1", ["MOVE_1", "MOVE_1"])
    assert scenes[1].caption == "Phase 2: A plays Move 1 (490) and stays in the water"


@pytest.mark.parametrize(("course", "x"), [("SP1 _ P CP1", 2), ("CP1 SP1 _", 2.5)])
def test_a_wreck_lies_where_the_robot_fell(course, x):
    scene = turn(course, ["MOVE_3"])[0]
    assert [mark.text for mark in scene.marks] == ["A is destroyed"]
    assert (scene.shapes[-1].x, scene.shapes[-1].y) == centre((x, 0))
    assert not robots(scene)


def test_a_hand_is_secret_and_a_program_is_shown_once_it_is_revealed():
    match = facing_east("SP1 _ CP1|SP2 _ _", 2)
    hand = match.state.requests()[1].options
    act = match.play({0: (0, 0), 1: (4, 3, 2, 1, 0)})
    before, after = act.scenes
    assert row(before, 1, "Hand").seats == row(after, 1, "Hand").seats == (1,)
    assert {chip.text for chip in row(before, 1, "Registers").chips} == {"·"}
    shown = [int(chip.text.split()[1]) for chip in row(after, 1, "Registers").chips]
    assert shown == [card.priority for card in hand[4::-1]]
    assert act.replies[0].answer.startswith("[0,0] is no valid choice; by lot: ")
    assert act.replies[1].answer.endswith(f"({hand[0].priority})")
    assert match.play({0: (0,)}).replies[0].answer == "power down next turn"


def test_the_sketch_shows_robots_walls_and_elements():
    lines = facing_east("SP1[W _ _ _] Ee P[_ W _ _] CP1").show.artist.sketch()
    assert ["".join(cell.text for cell in line).rstrip() for line in lines] == [
        " ──",
        " 1> →→ ##│F1",
    ]


@pytest.mark.parametrize("name", BOX.maps)
def test_the_scenes_of_a_random_match_tell_every_death_and_checkpoint(name):
    text, dice = BOX.maps[name].read_text(), random.Random(name)
    match = Match(text, min(4, parse_scenario(text).max_players), rounds=8)
    marks = list(match.play({}).scenes[0].marks)
    while prompts := match.state.requests():
        picks = {s: tuple(dice.sample(range(len(p.options)), p.picks)) for s, p in prompts.items()}
        scenes = match.play(picks).scenes
        marks += [mark for scene in scenes for mark in scene.marks]
        if scenes[1:]:
            scores = [robot.progress for robot in match.state.world.robots]
            assert [panel.score for panel in scenes[-1].panels] == scores
    for robot in match.state.world.robots:
        texts = [mark.text for mark in marks if mark.seat == robot.seat]
        assert sum("destroyed" in text for text in texts) == robot.deaths
        assert sum("checkpoint" in text for text in texts) == robot.progress
