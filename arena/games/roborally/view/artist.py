"""Draws RoboRally for the viewer."""

from collections.abc import Sequence

from arena.core.drawing.artist import Artist, Scene, TerminalCell
from arena.core.drawing.shapes import seat_colour
from arena.core.player import Reply
from arena.core.replay.file_format import Header
from arena.core.runner import Step
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.roborally.model import events
from arena.games.roborally.view import labels, robot_shapes
from arena.games.roborally.view.board_snapshot import BoardSnapshot
from arena.games.roborally.view.floor_shapes import MARGIN, draw_floor
from arena.games.roborally.view.step_scenes import StepAnimator
from arena.games.roborally.view.terminal import sketch


class RallyArtist(Artist):
    frame_type = events.Frame
    event_type = (
        events.Statuses
        | events.TurnBegan
        | events.Asked
        | events.Decided
        | events.ProgramsBegan
        | events.PhaseBegan
        | events.CardPlayed
        | events.Effect
        | events.WentOut
        | events.Arrived
        | events.Left
        | events.GameOver
        | events.Changed
        | events.Shot
        | events.Respawned
    )
    pace = 2.5

    def __init__(self, header: Header, names: Sequence[str]) -> None:
        super().__init__(header, names)
        scenario = parse_scenario(header.map)
        self._board = board = scenario.board
        self._floor_shapes = draw_floor(board)
        self.size = board.width + 2 * MARGIN, board.height + 2 * MARGIN
        self._asked: events.Asked | None = None  # the choice that is open in `frame`
        self._caption = "The robots are on their start points"

    def still(self) -> Scene:
        tiles = [
            robot_shapes.highlight(option, seat_colour(question.seat))
            for question in (self._asked.questions if self._asked else ())
            for option in question.options
            if isinstance(option, tuple)
        ]
        return self._snapshot().scene(self._caption, tiles)

    def action(self, step: Step) -> Sequence[Scene]:
        animator = StepAnimator(self._snapshot(), self.names, step.frame.robots)
        for event in step.events:
            animator.add_event(event)
        last = step.events[-1] if step.events else None
        if step.time_up or isinstance(last, events.GameOver):
            self._asked, self._caption = None, "Time is up" if step.time_up else "The race is over"
        elif isinstance(last, events.Asked):
            seats = [question.seat for question in last.questions if not question.forced]
            who = f"{self.names[seats[0]]}: " if len(seats) == 1 else ""
            self._asked, self._caption = last, who + labels.QUESTIONS[last.kind]
        return animator.scenes

    def describe(self, step: Step, reply: Reply) -> str:
        decided = next((event for event in step.events if isinstance(event, events.Decided)), None)
        for decision in decided.decisions if decided else ():
            if decided and decision.seat == reply.seat:
                words = labels.choice(decided.kind, decision.options)
                if decision.how == "random":
                    return f"{super().describe(step, reply)} is no valid choice; by lot: {words}"
                return words
        return super().describe(step, reply)

    def sketch(self) -> Sequence[Sequence[TerminalCell]]:
        return sketch(self._board, self.frame.robots)

    def _snapshot(self) -> BoardSnapshot:
        kind = self._asked.kind if self._asked else None
        is_programmed = kind in ("PROGRAMMING", "ANNOUNCE_POWER_DOWN")
        return BoardSnapshot(
            self._board, self._floor_shapes, self.frame, is_programmed=is_programmed
        )
