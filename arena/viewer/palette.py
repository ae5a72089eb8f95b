"""The colours that shapes may name."""

from typing import Literal

from arena.core.drawing.shapes import Colour, seat_colour, seat_ink

Theme = Literal["light", "dark"]

_NAMED = {  # light, dark
    "paper": ("#f6f7f9", "#11151c"),
    "ink": ("#1a2029", "#eef1f6"),
    "muted": ("#5b6675", "#9aa6b8"),
    "floor": ("#eceff3", "#222936"),
    "floor-alt": ("#e2e6ec", "#272f3e"),
    "line": ("#cbd2dc", "#364052"),
    "wall": ("#46526a", "#7c8aa5"),
    "fog": ("#aab2bf", "#0a0d12"),
    "void": ("#161a22", "#04060a"),
    "steel": ("#8b96a8", "#66738a"),
    "grass": ("#d3e4c0", "#2b4034"),
    "brown": ("#8a6a4b", "#a3805d"),
    "gold": ("#f2b705", "#ffc933"),
    "orange": ("#e67e00", "#ff9f2e"),
    "red": ("#d1342a", "#ff5c4d"),
    "green": ("#118a5b", "#37c78c"),
    "blue": ("#1f66c9", "#5b9dff"),
    "purple": ("#7d4fc4", "#b18cf2"),
    "flag": ("#0b7a4f", "#0f8a5a"),
    "belt": ("#414a5a", "#414a5a"),
    "express": ("#6cc4ff", "#6cc4ff"),
    "white": ("#ffffff", "#ffffff"),
    "black": ("#11151c", "#11151c"),
}
# Okabe and Ito's set for colour-blind readers, with grey for its black, and a text colour for each.
_SEATS = (
    ("#0072b2", "#ffffff"),
    ("#d55e00", "#ffffff"),
    ("#009e73", "#ffffff"),
    ("#cc79a7", "#11151c"),
    ("#56b4e9", "#11151c"),
    ("#e69f00", "#11151c"),
    ("#f0e442", "#11151c"),
    ("#bbbbbb", "#11151c"),
)


def palette(theme: Theme, seats: int) -> dict[Colour, str]:
    """With more than eight seats, the colours repeat and only the seat numbers differ."""
    colours = {name: values[theme == "dark"] for name, values in _NAMED.items()}
    for seat in range(seats):
        colours[seat_colour(seat)], colours[seat_ink(seat)] = _SEATS[seat % len(_SEATS)]
    return colours
