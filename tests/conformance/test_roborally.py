"""Turns, respawns and lobby dialogues that were recorded from magross/RoboRally's server."""

import functools
import re

import pytest

from arena.core.dice import Dice
from arena.games.roborally.formats.board_text import parse_board
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.events import Effect, PhaseBegan, Statuses
from arena.games.roborally.model.robot import Robot
from arena.games.roborally.model.settings import RallySettings
from arena.games.roborally.rules.spawn import spawn_directions, spawn_tiles
from arena.games.roborally.rules.turn import run_programs
from arena.games.roborally.rules.world import World
from tests.conformance.recorded import case_files, recorded_cases
from tests.conformance.roborally_lobby import test_lobby_dialogue  # noqa: F401

END_OF_CARDS = "end of cards"


@functools.cache
def board_of(scenario):
    if scenario.endswith(".txt"):
        return parse_scenario(case_files("roborally", scenario)[0].read_text("utf-8-sig")).board
    return parse_board(scenario.split("|"))


def recorded_world(case):
    board = board_of(case["scenario"])
    world = World(RallySettings(pushing="jar"), board, 0, Dice(0))
    for seat, given in enumerate(case["robots"]):
        cards = [re.findall(r"\w+", card) for card in given["cards"] or ()]
        robot = Robot(
            seat,
            None,
            *(given[key] for key in ("dir", "health", "lives", "progress")),
            tuple(given["archive"]),
            powered_down=given["powered_down"],
            registers=tuple(Card(int(priority), action) for priority, action in cards),
        )
        world.robots.append(robot)
        world.place(robot, board[tuple(given["pos"])])
    world.events = []
    return world


class TurnRecorder:
    """Sorts the events of a turn as the cases do."""

    def __init__(self, case, world):
        self.names = [robot["name"] for robot in case["robots"]]
        self.world = world
        self.phases, self.effects = [], []
        self._lines, self._cards = [], []

    def add(self, event):
        if isinstance(event, PhaseBegan):
            self._lines = []
        elif isinstance(event, Effect):
            parts = event.name, self.names[event.seat], event.detail
            self._lines.append(" | ".join(filter(None, parts)))
        elif event == END_OF_CARDS:
            self._cards, self._lines = self._lines, []
        elif isinstance(event, Statuses):
            racing = {view.seat: view for view in event.robots}
            self.phases.append([entry(r, racing.get(r.seat)) for r in self.world.robots])
            self.effects.append({"cards": self._cards, "board": sorted(self._lines)})
            self._cards, self._lines = [], []


def entry(robot, view):
    if not view:
        return robot.status.upper()
    return [
        *(view.position or (None, None)),
        view.facing,
        view.health,
        view.progress,
        *view.archive,
    ]


@pytest.mark.parametrize("case", recorded_cases("roborally", "rules*.jsonl"))
def test_turn(case):
    world = recorded_world(case)
    cards, *rest = world.phase_stages
    world.phase_stages = (cards, lambda floor: floor.record(END_OF_CARDS), *rest)
    run_programs(world)
    recorder = TurnRecorder(case, world)
    for event in world.events:
        recorder.add(event)

    *phases, end = recorder.phases
    *effects, end_effects = recorder.effects
    assert phases == case["phases"]
    assert end == case["end"]
    assert [robot.lives for robot in world.robots] == [robot["lives"] for robot in case["robots"]]
    if "events" in case:
        assert effects == case["events"]
    if "end_events" in case:
        assert end_effects["board"] == case["end_events"]


@pytest.mark.parametrize("case", recorded_cases("roborally", "spawn*.jsonl"))
def test_spawn(case):
    board = board_of(case["scenario"])
    offer = {"SPAWN_TILE": spawn_tiles, "SPAWN_DIRECTION": spawn_directions}[case["choice"]]
    options = offer(board[tuple(case["field"])], {board[x, y] for x, y in case["occupied"]})
    assert list(map(str, options)) == case["options"]
