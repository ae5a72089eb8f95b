"""Where each card takes a lone robot, as tables over the whole board.

A state is a number. It stands for a leg of the race (the checkpoints reached) and a pose in that
leg: a field and a facing, or `wrecked`. One last state lies beyond all legs.
"""

from typing import NamedTuple

import numpy as np

from arena.games.roborally.bot import CARDS, DIRECTIONS, Board, Position, RobotView, Situation

ACTIONS = tuple(dict.fromkeys(card.action for card in CARDS))
PHASES = range(5)

_QUARTERS = {"ROTATE_RIGHT": 1, "TURN_AROUND": 2, "ROTATE_LEFT": 3}
_STEPS = {"BACK": 1, "MOVE_1": 1, "MOVE_2": 2, "MOVE_3": 3}
_HALF_TURN = next(card for card in CARDS if card.action == "TURN_AROUND")


class Moves(NamedTuple):
    """Both are indexed by phase, action and state."""

    ends: np.ndarray
    damage: np.ndarray


class Track:
    def __init__(self, board: Board) -> None:
        self.board = board
        self._first_pose = {position: 4 * n for n, position in enumerate(board)}
        self.wrecked = 4 * len(self._first_pose)
        self.poses = self.wrecked + 1

        # A phase is the card and then the floor, so two small tables make the large one.
        self._paths = np.full((len(ACTIONS), self.poses, 3), self.wrecked)
        self._spiked = np.zeros((len(ACTIONS), self.poses))
        self._carried = np.full((len(PHASES), self.poses), self.wrecked)
        self._burnt = np.zeros((len(PHASES), self.poses))
        for position in board:
            if not board[position].pit:
                self._drive_from(position)
                self._stand_on(position)

    def pose(self, position: Position | None, facing: int) -> int:
        return self.wrecked if position is None else self._first_pose[position] + facing % 4

    def moves(self, legs: range) -> Moves:
        finish = len(legs) * self.poses
        driven = self._paths[:, :, -1]
        ends = self._carried[:, driven]
        damage = self._spiked + self._burnt[:, driven]
        by_leg = []
        for n, leg in enumerate(legs):
            flag = self.pose(self.board.checkpoints[leg], 0) // 4
            reached = (self._paths // 4 == flag).any(axis=2) | (ends // 4 == flag)
            by_leg.append(np.minimum(ends + (n + reached) * self.poses, finish))
        beyond = np.zeros((len(PHASES), len(ACTIONS), 1), int)
        return Moves(
            np.dstack([*by_leg, beyond + finish]), np.dstack([damage] * len(legs) + [beyond])
        )

    def _drive_from(self, start: Position) -> None:
        """The poses that each card passes through. Checkpoints count in passing."""
        board = self.board
        for facing in range(4):
            pose = self.pose(start, facing)
            for n, action in enumerate(ACTIONS):
                way = DIRECTIONS[facing - 2 if action == "BACK" else facing]
                steps = _STEPS.get(action, 0) - board[start].water
                position, path = start, []
                for step in range(3):
                    if position and step < steps:
                        if way in board[position].spikes:
                            self._spiked[n, pose] = 1
                        position = board.step(position, way)
                    path.append(self.pose(position, facing + _QUARTERS.get(action, 0)))
                self._paths[n, pose] = path

    def _stand_on(self, position: Position) -> None:
        """Ask the real rules what belts, pushers, gears, crushers and lasers do to a robot here."""
        # It turns to the north before the floor acts. With no checkpoint ahead, it cannot arrive.
        progress = len(self.board.checkpoints)
        probe = RobotView(0, position, "SOUTH", 10, 3, progress, position, False, False, "racing")
        poses = slice(self.pose(position, 0), self.pose(position, 3) + 1)
        for phase in PHASES:
            before = Situation(board=self.board, robots=(probe,), seat=0, phase=phase + 1)
            end = before.after([_HALF_TURN]).me
            if end.position:
                turned = DIRECTIONS.index(end.facing)
                self._carried[phase, poses] = [
                    self.pose(end.position, turned + n) for n in range(4)
                ]
                self._burnt[phase, poses] = probe.health - end.health
