"""Small situations, set up from a few rows of a board."""

from arena.core.dice import Dice
from arena.games.roborally.model.board import LETTERS
from arena.games.roborally.model.cards import CARDS
from arena.games.roborally.model.messages import RobotView
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.game import RoboRally


def view(seat, x, y, facing="n", health=10):
    return RobotView(seat, (x, y), LETTERS[facing], health, 3, 0, (x, y), False, False, "racing")


def card(action):
    return next(card for card in CARDS if card.action == action)


def start(course, seats, seed=0, **settings):
    """A game that asks for the first directions. Rows are separated by bars."""
    text = "Name: Test\nCourse:\n" + course.replace("|", "\n")
    state = RoboRally().start(RallySettings(**settings), text, seats, Dice(seed))
    state.play({})
    return state


def asked(state):
    """The kind of prompt that is open, and the seats that have it."""
    requests = state.requests()
    return next(iter(requests.values())).kind, list(requests)


def answer(state, *options):
    """Every seat that is asked picks these options or, if none is given, a quiet default."""
    answers = {}
    for seat, prompt in state.requests().items():
        default = (False,) if "POWER" in prompt.kind else prompt.options[: prompt.picks]
        answers[seat] = tuple(map(prompt.options.index, options or default))
    return state.play(answers)


def finish_turn(state, programs=None):
    """Play on to the next turn. A robot that `programs` does not name spins on its field."""
    turn, events = state.round, []
    while state.requests() and state.round == turn:
        if asked(state)[0] == "ANNOUNCE_POWER_DOWN":
            for robot in state.world.awake():
                actions = [*(programs or {}).get(robot.seat, ()), *["TURN_AROUND"] * 5]
                robot.registers = tuple(map(card, actions[:5]))
        events += answer(state)
    return events


def of_type(events, kind):
    return [event for event in events if isinstance(event, kind)]
