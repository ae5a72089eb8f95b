"""Predicts a turn by running the real phases on the information that everyone has."""

from collections.abc import Mapping, Sequence

from arena.games.roborally.model.board import Board
from arena.games.roborally.model.cards import Card
from arena.games.roborally.model.messages import Pushing, RobotView
from arena.games.roborally.model.robot import REGISTERS, Robot
from arena.games.roborally.rules.floor_state import FloorState
from arena.games.roborally.rules.phase import AFTER_PHASES, PHASE, begin_phase, run_stages


def forecast(
    board: Board,
    robots: Sequence[RobotView],
    programs: Mapping[int, Sequence[Card]],
    pushing: Pushing,
    first_phase: int = 1,
) -> tuple[RobotView, ...]:
    """The robots after as many phases as the longest program has cards.

    `programs` is by seat, and its first cards are played in `first_phase`. A robot with no card
    stands still and fires last. The repairs follow phase 5.
    """
    phases = range(first_phase, first_phase + max(map(len, programs.values()), default=0))
    if phases.start < 1 or phases.stop > REGISTERS + 1:
        raise ValueError(f"a turn has phases 1 to 5, not {phases.start} to {phases.stop - 1}")
    floor = FloorState(board, [from_view(board, view) for view in robots], pushing)
    players = [(programs.get(r.seat, ()), r) for r in floor.robots if not r.powered_down]
    for n, phase in enumerate(phases):
        begin_phase(floor, phase, [(cards[n], r) for cards, r in players if n < len(cards)])
        run_stages(floor, PHASE)
    if floor.phase == REGISTERS:
        run_stages(floor, AFTER_PHASES)
    return tuple([robot.view() for robot in floor.robots])


def from_view(board: Board, view: RobotView) -> Robot:
    return Robot(
        view.seat,
        board.fields[view.position] if view.position else None,
        view.facing,
        view.health,
        view.lives,
        view.progress,
        view.archive,
        view.announced,
        view.powered_down,
        view.status,
    )
