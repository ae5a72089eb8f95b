"""Cards, choices and stages in words."""

from collections.abc import Sequence

from arena.games.roborally.model.cards import Action, Card
from arena.games.roborally.model.messages import Option, PromptKind

# Each has one form for a sentence and one for a chip. Many fonts have no curved arrows.
_CARDS: dict[Action, tuple[str, str]] = {
    "MOVE_1": ("Move 1", "↑1"),
    "MOVE_2": ("Move 2", "↑2"),
    "MOVE_3": ("Move 3", "↑3"),
    "BACK": ("Back up", "↓1"),
    "ROTATE_LEFT": ("Turn left", "←"),
    "ROTATE_RIGHT": ("Turn right", "→"),
    "TURN_AROUND": ("U-turn", "U"),
}
QUESTIONS: dict[PromptKind, str] = {
    "SPAWN_TILE": "Where to re-enter?",
    "SPAWN_DIRECTION": "Which way to face?",
    "REMAIN_POWERED_DOWN": "Stay powered down?",
    "PROGRAMMING": "Which cards to play?",
    "ANNOUNCE_POWER_DOWN": "Power down next turn?",
}
STAGES = {
    "run_express_belts": "Express belts move",
    "run_belts": "All belts move",
    "run_pushers": "Pushers push",
    "turn_gears": "Gears turn",
    "run_crushers": "Crushers come down",
    "fire_robot_lasers": "Robots fire",
    "harm_robots": "The floor does damage",
    "fire_board_lasers": "Board lasers fire",
    "repair_robots": "Repairs",
    "irradiate_robots": "Radiation",
    "power_down": "Powering down",
}


def card_name(card: Card) -> str:
    return f"{_CARDS[card.action][0]} ({card.priority})"


def card_label(card: Card) -> str:
    return f"{_CARDS[card.action][1]} {card.priority}"


def choice(kind: PromptKind, options: Sequence[Option]) -> str:
    if kind == "PROGRAMMING":
        return ", ".join(card_name(card) for card in options if isinstance(card, Card))
    (option,) = options
    if kind == "SPAWN_TILE":
        return f"re-enter at {option}"
    if kind == "SPAWN_DIRECTION":
        return f"face {str(option).lower()}"
    if kind == "REMAIN_POWERED_DOWN":
        return "stay powered down" if option else "wake up"
    return "power down next turn" if option else "stay awake"
