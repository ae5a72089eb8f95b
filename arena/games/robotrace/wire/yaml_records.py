"""Writes and reads the YAML records that programs use. See docs/robotrace/protocol.md."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from arena.core.errors import BotError, Fault, InputError
from arena.core.files.text_reader import decode
from arena.core.files.yaml_reader import parse_mapping
from arena.games.robotrace.course.game_utils import Map, Status
from arena.games.robotrace.model.messages import MAX_MINES, MAX_MOVES, Orders
from arena.games.robotrace.model.terrain import STEPS
from arena.games.robotrace.wire.order_checks import checked_list, read_field, read_move
from arena.games.robotrace.wire.variant_orders import extra_orders, read_extra

_ROBOT_KEYS = ("player", "x", "y", "health", "gold")


def reset_record(player_id: int, max_players: int, width: int, height: int) -> bytes:
    return _write(player_id=player_id, max_players=max_players, width=width, height=height)


def round_begin_record(r: int) -> bytes:
    return _write(r=r)


def move_record(status: Status) -> bytes:
    assert status.map and status.goldPots is not None and status.others is not None
    record = {
        **_robot(status),
        "goldPotRemainingRounds": status.goldPotRemainingRounds,
        "goldPots": [{"x": x, "y": y, "amount": gold} for (x, y), gold in status.goldPots.items()],
        "others": [other and _robot(other) for other in status.others],
        "map": _rows(status.map),
        "params": vars(status.params),
    }
    if status.afterMoves:
        record["afterMoves"] = _robot(status.afterMoves)
    return _write(status=record)


def read_name(answer: bytes) -> str:
    name = _read("reset", answer).get("player_name") or ""
    if not isinstance(name, str):
        raise BotError("invalid", "player_name must be text")
    return name


def check_round_begin_answer(answer: bytes) -> None:
    _read("round_begin", answer)


def read_moves_and_mines(answer: bytes) -> tuple[Any, Any]:
    """Return both lists without checking their entries."""
    return _moves_and_mines(_read("move", answer))


def _moves_and_mines(record: dict[str, Any], extras: Iterable[str] = ()) -> tuple[Any, Any]:
    if record and not record.keys() & {"moves", "mines", *extras}:
        cause = f"the answer to `move` has '{next(iter(record))}', but neither 'moves' nor 'mines'"
        raise BotError("invalid", cause)
    moves, mines = record.get("moves") or [], record.get("mines") or []
    if isinstance(moves, dict) or isinstance(mines, dict):
        raise BotError("invalid", "moves and mines must be lists, as in: mines: [[3, 4]]")
    return moves, mines


def read_orders(
    answer: bytes, add_fault: Callable[[Fault], None], orders_type: type[Orders] = Orders
) -> Orders:
    record, extra_types = _read("move", answer), extra_orders(orders_type)
    moves, mines = _moves_and_mines(record, extra_types)
    extras: dict[str, Any] = {}
    for name in extra_types:
        extras |= read_extra(name, record.get(name), extra_types[name], add_fault)
    directions = f"one of {', '.join(STEPS)}"
    return orders_type(
        checked_list(moves, read_move, "moves", directions, MAX_MOVES, add_fault),
        checked_list(mines, read_mine, "mines", "a pair [x, y]", MAX_MINES, add_fault),
        **extras,
    )


def read_mine(pair: object) -> tuple[int, int] | None:
    return read_field(pair, int)


def _read(command: str, answer: bytes) -> dict[str, Any]:
    text = decode(answer)
    try:
        return {key: value for key, value, _ in parse_mapping(text)}
    except InputError as error:
        cause = f"the answer to `{command}`, {error}"
        detail = f"It answered:\n{text[:500]}\nDebug output belongs on standard error."
        raise BotError("invalid", cause, detail) from None


def _robot(status: Status) -> dict[str, Any]:
    return {key: getattr(status, key) for key in _ROBOT_KEYS}


def _rows(board: Map) -> list[str]:
    return [
        "".join("_" if tile is None else tile._symbol() for tile in board._row(y))
        for y in range(board.height)
    ]


def _write(**record: Any) -> bytes:
    """No YAML library is used, because bots rely on this exact layout."""
    return "".join(f"{line}\n" for line in _lines(record)).encode()


def _lines(block: dict[str, Any] | list[Any]) -> Iterator[str]:
    if isinstance(block, list):
        for item in block:
            first, *rest = _lines(item) if isinstance(item, dict) else [_scalar(item)]
            yield f"- {first}"
            yield from (f"  {line}" for line in rest)
        return
    for key, value in block.items():
        if value and isinstance(value, dict | list):
            yield f"{key}:"
            yield from (f"  {line}" for line in _lines(value))
        else:
            yield f"{key}: {_scalar(value)}"


def _scalar(value: object) -> str:
    if isinstance(value, str):
        return f'"{value}"'  # without quotes, a wall (#) could begin a comment
    return "null" if value is None else str(value).lower()
