"""What the planes show, and that a mask and the real rules agree."""

import msgspec
import numpy as np
import pytest

from arena.core.dice import Dice
from arena.core.registry import find_game
from arena.games.roborally.model import messages as rally
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.events import Decided
from arena.games.robotrace.model import messages as race
from arena.games.skyport.model import messages as sky
from arena.games.skyport.model.events import Refused
from arena.rl import parts
from arena.rl.policy_seat import PolicySeat
from tests.rl.hashing_policy import make_policy


def start(game, seats, **settings):
    box = find_game(game)
    settings = box.game.settings_type(**settings)
    return box.start(settings, box.game.make_map(settings, seats, Dice(1)), seats, 1)


def seated(game, *requests):
    seat = PolicySeat(game)
    for request in requests:
        seat.begin(request)
    return seat


def view(game, seat):
    observation = seat.observation()
    return parts(game, observation["observation"]), set(np.flatnonzero(observation["action_mask"]))


def offsets(plane):
    """(row, column) from the middle."""
    return {tuple(cell) for cell in np.argwhere(plane) - len(plane) // 2}


def decisions(game, state):
    """Each decision's answers and events."""
    seats = {number: PolicySeat(game) for number in state.requests()}
    choose = make_policy()
    while requests := state.requests():
        for number, request in requests.items():
            seats[number].begin(request)
            while seats[number].needs_action:
                seats[number].take(choose(seats[number].observation()))
        answers = {number: seats[number].encoding.answer() for number in requests}
        yield answers, state.play(answers)


def test_race_view_follows_the_steps_and_the_mask_follows_the_gold():
    briefing = start("robotrace", 1, width=9, height=9).requests()[0]
    seen = race.Observation(
        1, (0, 0, 0, 100, 3), [], 0, 0, ["..", "#."], [(1, 0)], [(8, 2, 100)], 20, None
    )
    seat = seated("robotrace", briefing, seen)
    pieces, legal = view("robotrace", seat)
    assert legal & set(range(9)) == {5, 8}  # up_right, or the end
    assert len(legal) == 2 + 6  # mines within 2, less the wall, the mine and its own field
    assert offsets(pieces["window"][0]) == {(0, 0), (0, 1), (1, 1)}
    assert {cell for cell in offsets(pieces["window"][1]) if min(cell) >= 0} == {(1, 0)}

    seat.take(5)
    pieces, legal = view("robotrace", seat)
    assert legal == {0, 3, 4, 5, 6, 7, 8}  # unseen ground may be tried
    assert offsets(pieces["window"][2]) == {(-1, 0)}
    assert offsets(pieces["window"][4]) == {(1, 7)}
    seat.take(3)
    assert view("robotrace", seat)[1] == {8}
    seat.take(8)
    assert seat.encoding.answer() == race.Orders(("up_right", "right"))


def test_a_lone_robot_that_sees_everything_never_crashes():
    state = start("robotrace", 1, rounds=40, width=8, height=8, gold_per_round=30)
    answers = [given[0] for given, _ in decisions("robotrace", state) if given[0]]
    assert any(one.mines for one in answers)
    assert any(len(one.moves) > 2 for one in answers)
    assert state.standings()[0].stats["crashes"] == 0


@pytest.mark.parametrize(
    ("facing", "ahead", "side"),
    [("NORTH", (0, 1), 1), ("EAST", (-1, 0), 0), ("SOUTH", (0, -1), 3), ("WEST", (1, 0), 2)],
)
def test_rally_view_turns_with_the_robot(facing, ahead, side):
    state = start("roborally", 1)
    briefing, board = state.requests()[0], state.world.board
    x, y = next(at for at in board if board[at].belt and board[at].belt.direction == "EAST")
    me = rally.RobotView(0, (x, y), facing, 10, 3, 0, (x, y), False, False, "racing")
    rival = msgspec.structs.replace(me, seat=1, position=(x + 1, y))
    prompt = rally.Prompt("PROGRAMMING", 1, 5, CARDS[:9], (me, rival))
    pieces, _ = view("roborally", seated("roborally", briefing, prompt))
    assert offsets(pieces["window"][21]) == {ahead}
    assert list(pieces["window"][4:8, 5, 5]) == [way == side for way in range(4)]
    floor = offsets(pieces["window"][12])
    assert ((-ahead[0], -ahead[1]) in floor) == ((x - 1, y) in board and not board[x - 1, y].pit)


def test_rally_takes_the_fastest_card_of_a_kind_and_each_card_once():
    state = start("roborally", 1)
    briefing = state.requests()[0]
    me = msgspec.structs.replace(state.world.robots[0].view(), facing="NORTH")
    hand = CARDS[0], CARDS[1], CARDS[6]
    seat = seated("roborally", briefing, rally.Prompt("PROGRAMMING", 1, 3, hand, (me,), CARDS[-2:]))
    seat.take(0)
    seat.take(0)
    pieces, legal = view("roborally", seat)
    assert legal == {1}
    assert np.argwhere(pieces["program"]).tolist() == [[0, 0], [1, 0], [3, 6], [4, 6]]
    seat.take(1)
    assert seat.encoding.answer() == (1, 0, 2)


def test_rally_offers_the_first_twelve_fields_for_a_respawn():
    state = start("roborally", 1)
    me = msgspec.structs.replace(state.world.robots[0].view(), position=None, archive=(2, 2))
    prompt = rally.Prompt("SPAWN_TILE", 2, 1, tuple(state.world.board)[:14], (me,))
    seat = seated("roborally", state.requests()[0], prompt)
    pieces, legal = view("roborally", seat)
    assert legal == set(range(13, 25))
    assert list(32 * pieces["fields"][3]) == [1, -2]
    seat.take(16)
    assert seat.encoding.answer() == (3,)


def test_rally_answers_every_prompt():
    events = [
        e for _, some in decisions("roborally", start("roborally", 8, rounds=8)) for e in some
    ]
    made = [(e.kind, one.how) for e in events if isinstance(e, Decided) for one in e.decisions]
    assert len({kind for kind, how in made if how == "answered"}) >= 4
    assert all(how != "random" for _, how in made)


def test_skyport_offers_all_that_can_be_done_and_nothing_else():
    me = sky.PlayerView(0, (0, 0), 100, 0, {"laser": 1, "droid": 1})
    rival = sky.PlayerView(1, (0, 2), 100, 0, {"laser": 1, "droid": 1})
    seat = seated(
        "skyport", sky.Turn(1, ("SRG", "OOO", "OOO"), (me, rival), {"R": 3, "E": 9, "C": 0})
    )
    assert view("skyport", seat)[1] == {2, 10}
    seat.take(2)
    seat.take(6)
    pieces, legal = view("skyport", seat)
    assert offsets(pieces["window"][6]) == {(0, 1)}
    assert legal == {6, 7, 10, 16, 126, 127}
    seat.take(127)
    assert not seat.needs_action
    assert seat.encoding.answer() == (
        sky.Move("right-down"),
        sky.Mine(),
        sky.Droid(("right-down",)),
    )


def test_skyport_refuses_nothing_but_a_tile_that_had_run_out():
    played = list(decisions("skyport", start("skyport", 3, rounds=25)))
    turns = [answer for given, _ in played[1:] for answer in given.values()]
    assert {sky.Move, sky.Laser, sky.Mortar, sky.Droid} <= {type(a) for t in turns for a in t}
    refusals = [e.reason for _, events in played for e in events if isinstance(e, Refused)]
    assert all(reason.startswith("Cannot mine") for reason in refusals)
