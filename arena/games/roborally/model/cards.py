"""The 84 program cards."""

from typing import Literal

import msgspec

Action = Literal["TURN_AROUND", "ROTATE_LEFT", "ROTATE_RIGHT", "BACK", "MOVE_1", "MOVE_2", "MOVE_3"]


class Card(msgspec.Struct, frozen=True, order=True):
    priority: int  # no two cards share one; the highest plays first
    action: Action

    def __str__(self) -> str:
        return f"({self.priority}, {self.action})"


_PRIORITIES: dict[Action, range] = {
    "TURN_AROUND": range(10, 61, 10),
    "ROTATE_LEFT": range(70, 411, 20),
    "ROTATE_RIGHT": range(80, 421, 20),
    "BACK": range(430, 481, 10),
    "MOVE_1": range(490, 661, 10),
    "MOVE_2": range(670, 781, 10),
    "MOVE_3": range(790, 841, 10),
}

CARDS = tuple(Card(number, action) for action, numbers in _PRIORITIES.items() for number in numbers)
