"""What moves over the floor, as shapes: robots, their tracks, shots and wrecks."""

from collections.abc import Iterator, Sequence

from arena.core.drawing.shapes import (
    Circle,
    Colour,
    Line,
    Piece,
    Point,
    Polygon,
    Rect,
    Shape,
    Text,
    seat_colour,
    seat_ink,
    token,
)
from arena.games.roborally.model.messages import Position, RobotView
from arena.games.roborally.view.floor_shapes import angle, centre, polar

_HULL = ((0, -0.47), (0.27, -0.16), (0.27, 0.31), (-0.27, 0.31), (-0.27, -0.16))
_TREADS = tuple(Rect(x, -0.17, 0.16, 0.55, "black", 1, 0.06, "white", 0.025) for x in (-0.4, 0.24))


def robots(views: Sequence[RobotView]) -> Iterator[Shape]:
    """Draw each robot, and a dot on its archive field. Each seat's dot has its own place there."""
    for robot in views:
        if robot.status == "racing":
            x, y = centre(robot.archive)
            dx, dy = polar(0.42, 45 + 90 * robot.seat + 22 * (robot.seat // 4))
            yield Piece(round(x + dx, 2), round(y + dy, 2), token(robot.seat, 0.11))
    for robot in views:
        if robot.position:
            x, y = centre(robot.position)
            turn = angle(robot.facing or "NORTH")
            yield Piece(x, y, _body(robot), f"robot{robot.seat}", turn)
            if robot.powered_down:
                yield Text(x + 0.28, y - 0.34, "zZ", 0.3, "ink", "paper")


def _body(robot: RobotView) -> tuple[Shape, ...]:
    seat = robot.seat
    if not robot.facing:
        return token(seat, 0.34)
    hull = Polygon(_HULL, seat_colour(seat), outline="ink", thickness=0.045)
    lamp = Circle(0, -0.29, 0.055, "black" if robot.powered_down else "white")
    return *_TREADS, hull, lamp, Text(0, 0.04, str(seat + 1), 0.42, seat_ink(seat))


def track(seat: int, path: Sequence[Point]) -> Shape:
    return Line(tuple(map(centre, path)), seat_colour(seat), 0.2, 0.55)


def highlight(position: Position, colour: Colour) -> Shape:
    x, y = centre(position)
    return Rect(x - 0.48, y - 0.48, 0.96, 0.96, None, 1, 0.12, colour, 0.07)


def shot(origin: Position, target: Position) -> Iterator[Shape]:
    ends = centre(origin), centre(target)
    yield Line(ends, "red", 0.18, 0.7)
    yield Line(ends, "white", 0.05)


def health_change(position: Position, change: int) -> Shape:
    x, y = centre(position)
    return Text(x - 0.25, y - 0.42, f"{change:+}", 0.42, "red" if change < 0 else "green", "paper")


def wreck(seat: int, place: Point) -> Shape:
    rays = tuple(polar(0.28 if n % 2 else 0.52, n * 18) for n in range(20))
    return Piece(*centre(place), (Polygon(rays, "gold", outline="red"), *token(seat, 0.2)))
