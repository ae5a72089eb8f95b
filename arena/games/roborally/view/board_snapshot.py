"""The robots and their cards at one moment, and the scene that shows them."""

from collections.abc import Iterator, Sequence

from arena.core.drawing.artist import Chip, Mark, Panel, Row, Scene
from arena.core.drawing.shapes import Shape
from arena.games.roborally.model.board import Board
from arena.games.roborally.model.cards import CARDS, Card
from arena.games.roborally.model.events import Frame
from arena.games.roborally.model.messages import RobotView
from arena.games.roborally.model.robot import MAX_HEALTH, REGISTERS
from arena.games.roborally.view import robot_shapes
from arena.games.roborally.view.labels import card_label

_LABELS = {card.priority: card_label(card) for card in CARDS}
_ENDS = {"arrived": "finished", "out": "out", "left": "left the game"}


class BoardSnapshot:
    """Only hands are secret: the rules reveal all programs as soon as the last one is chosen."""

    def __init__(
        self, board: Board, floor_shapes: tuple[Shape, ...], frame: Frame, *, is_programmed: bool
    ) -> None:
        self.board = board
        self._floor_shapes = floor_shapes
        self.robots = list(frame.robots)
        self.hands = list(frame.hands)
        self.registers = list(frame.registers)
        self.is_programmed = is_programmed  # or else the registers hold the last turn's cards
        self.phase = 0
        # Damage locks a register only from the next turn on.
        self._unlocked = [robot.health - 1 for robot in frame.robots]

    def program(self, seat: int, cards: Sequence[Card]) -> None:
        locked = self.registers[seat][len(cards) - REGISTERS :] if len(cards) < REGISTERS else []
        self.registers[seat] = [card.priority for card in cards] + locked
        self._unlocked[seat] = len(cards)
        self.is_programmed = True

    def scene(
        self,
        caption: str,
        under: Sequence[Shape] = (),
        over: Sequence[Shape] = (),
        marks: Sequence[Mark] = (),
    ) -> Scene:
        shapes = (*under, *robot_shapes.robots(self.robots), *over)
        panels = tuple(
            Panel(robot.progress, (robot.health, MAX_HEALTH), tuple(self._rows(robot)))
            for robot in self.robots
        )
        return Scene(caption, self._floor_shapes, shapes, panels, tuple(marks))

    def _rows(self, robot: RobotView) -> Iterator[Row]:
        seat = robot.seat
        if robot.status != "racing":
            yield Row("Robot", (Chip(_ENDS[robot.status]),))
            return
        chips = [Chip("1 life" if robot.lives == 1 else f"{robot.lives} lives")]
        if not robot.position:
            chips.append(Chip("destroyed", "spent"))
        elif robot.powered_down:
            chips.append(Chip("powered down", "active"))
        elif robot.announced:
            chips.append(Chip("will power down"))
        yield Row("Robot", tuple(chips))
        yield Row("Registers", tuple(self._register_chips(robot)))
        if hand := self.hands[seat]:
            picked = self.registers[seat]
            cards = (Chip(_LABELS[card], "active" if card in picked else "plain") for card in hand)
            yield Row("Hand", tuple(cards), (seat,))

    def _register_chips(self, robot: RobotView) -> Iterator[Chip]:
        cards = self.registers[robot.seat]
        empty = REGISTERS - len(cards)
        yield from [Chip("·")] * empty
        is_idle = robot.powered_down or not robot.position or not (self.is_programmed or empty)
        for number, card in enumerate(cards, empty + 1):
            if is_idle or number < self.phase:
                yield Chip(_LABELS[card], "spent")
            elif number == self.phase:
                yield Chip(_LABELS[card], "active")
            else:
                is_locked = number > self._unlocked[robot.seat]
                yield Chip(_LABELS[card], "locked" if is_locked else "plain")
