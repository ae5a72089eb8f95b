"""The board. What the rules need to know about a field is computed once, when it is built."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arena.games.roborally.model.messages import Direction, Position

DIRECTIONS: tuple[Direction, ...] = ("NORTH", "EAST", "SOUTH", "WEST")
OFFSETS = dict(zip(DIRECTIONS, ((0, -1), (1, 0), (0, 1), (-1, 0)), strict=True))
LETTERS = dict(zip("nesw", DIRECTIONS, strict=True))
# For each rotation, the direction that a robot faces afterwards, by the one that it faced before.
ROTATIONS = {
    name: {facing: DIRECTIONS[(n + quarters) % 4] for n, facing in enumerate(DIRECTIONS)}
    for name, quarters in (("ROTATE_RIGHT", 1), ("TURN_AROUND", 2), ("ROTATE_LEFT", 3))
}
OPPOSITE = ROTATIONS["TURN_AROUND"]

BELTS = ("C", "E", "CU", "DC")
_GEARS = {"l": "ROTATE_LEFT", "r": "ROTATE_RIGHT", "t": "TURN_AROUND"}


class Element(NamedTuple):
    code: str  # the capital letters that name it in a scenario file
    detail: str = ""  # what follows them; for a belt, its direction and then all its origins


ElementGroup = tuple[Element, ...]
FieldLayout = tuple[ElementGroup, ...]  # the centre, then the four borders from the north


class Belt(NamedTuple):
    direction: Direction
    origins: tuple[Direction, ...]
    express: bool
    current: bool


class Pusher(NamedTuple):
    direction: Direction  # in which it pushes
    phases: frozenset[int]


class Beam(NamedTuple):
    """A board laser."""

    direction: Direction
    origin: "Field"  # the first field that it crosses


class Field:
    """One square of a board. Never change it, because all matches on the board share it."""

    def __init__(self, position: Position, layout: FieldLayout) -> None:
        centre = dict(layout[0])
        self.position = position
        self.pit = "P" in centre
        self.checkpoint = int(centre.get("CP", 0))  # its number, or 0
        self.start = int(centre.get("SP", 0))
        # Health gained by ending a turn here. Touching such a field also moves the archive.
        self.repair = 2 if "U" in centre else int("R" in centre or "CP" in centre)
        self.gear = _GEARS[centre["G"]] if "G" in centre else None
        self.crusher = _phases(centre.get("CR", ""))
        self.flamer = _phases(centre.get("F", ""))
        self.water = not centre.keys().isdisjoint(("WA", "DW", "CU", "DC"))
        self.harm = sum(code in centre for code in ("DW", "DC", "RW"))  # damage per phase
        self.radiation = "RA" in centre
        self.belt = next((_belt(element) for element in layout[0] if element.code in BELTS), None)
        self.pushers = tuple(
            Pusher(OPPOSITE[side], _phases(element.detail))
            for side, element in _border_elements(layout)
            if element.code == "PU"
        )

        # The rest depends on other fields, so the board fills it in.
        self.neighbours: dict[Direction, Field | None] = {}  # None is off the board
        self.walls: set[Direction] = set()  # including those written on the neighbouring field
        self.spikes: set[Direction] = set()
        self.curve: str | None = None  # the rotation of a robot that the belt carries away
        self.beams: list[int] = []  # those that cross it, as indices into `Board.beams`

    def __repr__(self) -> str:
        return f"<Field {self.position}>"

    def ahead(self, direction: Direction) -> Iterator["Field"]:
        """The fields up to the next wall, nearest first."""
        field = self
        while direction not in field.walls and (following := field.neighbours[direction]):
            yield (field := following)


class Board:
    """`board[x, y]` is a `Field`, and `(x, y) in board` tells if there is one."""

    def __init__(self, layouts: Sequence[Sequence[FieldLayout]]) -> None:
        self.layouts = tuple(map(tuple, layouts))  # by row
        self.width, self.height = len(layouts[0]), len(layouts)
        self.fields = {
            (x, y): Field((x, y), layout)
            for y, row in enumerate(layouts)
            for x, layout in enumerate(row)
        }
        fields = self.fields.values()
        self.checkpoints = _in_order({field.checkpoint: field.position for field in fields})
        self.starts = _in_order({field.start: field.position for field in fields})
        for field in fields:
            self._link_neighbours(field)
            field.curve = _curve(field)
        # In the order in which they fire.
        self.beams = tuple(
            Beam(OPPOSITE[side], field)
            for (x, y), field in self.fields.items()
            for side, element in _border_elements(layouts[y][x])
            if element.code == "L"
        )
        for number, (direction, origin) in enumerate(self.beams):
            for field in (origin, *origin.ahead(direction)):
                field.beams.append(number)

    def _link_neighbours(self, field: Field) -> None:
        x, y = field.position
        for direction, (dx, dy) in OFFSETS.items():
            field.neighbours[direction] = self.fields.get((x + dx, y + dy))
        for side, element in _border_elements(self.layouts[y][x]):
            for walled, direction in ((field, side), (field.neighbours[side], OPPOSITE[side])):
                if walled and element.code in ("W", "S"):
                    walled.walls.add(direction)
                    if element.code == "S":
                        walled.spikes.add(direction)

    def __getitem__(self, position: Position) -> Field:
        return self.fields[position]

    def __contains__(self, position: object) -> bool:
        return position in self.fields

    def __iter__(self) -> Iterator[Position]:
        return iter(self.fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Board) and self.layouts == other.layouts

    def __hash__(self) -> int:
        return hash(self.layouts)

    def __reduce__(self) -> tuple[object, ...]:
        """Rebuild the board from its layouts. Copying linked fields would overflow the stack."""
        return Board, (self.layouts,)

    def __repr__(self) -> str:
        return f"<Board {self.width} x {self.height}>"

    def has_wall(self, position: Position, direction: Direction) -> bool:
        return direction in self.fields[position].walls

    def step(self, position: Position, direction: Direction) -> Position | None:
        """Where one step ends: the same position at a wall, None in a pit or off the board."""
        if self.has_wall(position, direction):
            return position
        target = self.fields[position].neighbours[direction]
        return target.position if target and not target.pit else None


def _phases(digits: str) -> frozenset[int]:
    return frozenset(map(int, digits))


def _belt(element: Element) -> Belt:
    direction, *origins = (LETTERS[letter] for letter in element.detail)
    return Belt(direction, tuple(origins), element.code == "E", element.code in ("CU", "DC"))


def _border_elements(layout: FieldLayout) -> Iterator[tuple[Direction, Element]]:
    for side, border in zip(DIRECTIONS, layout[1:], strict=True):
        for element in border:
            yield side, element


def _in_order(numbered: dict[int, Position]) -> tuple[Position, ...]:
    return tuple(numbered[number] for number in sorted(numbered) if number)


def _curve(field: Field) -> str | None:
    if not (belt := field.belt):
        return None
    target = field.neighbours[belt.direction]
    onward = target.belt if target else None
    if onward and onward.current == belt.current and OPPOSITE[belt.direction] in onward.origins:
        for rotation in ("ROTATE_LEFT", "ROTATE_RIGHT"):
            if ROTATIONS[rotation][belt.direction] == onward.direction:
                return rotation
    return None
