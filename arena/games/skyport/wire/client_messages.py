"""The messages that a client sends: handshake, loadout and actions."""

import re
from collections.abc import Mapping
from typing import TypeVar, get_args

from arena.games.skyport.model.messages import (
    MAX_DROID_STEPS,
    Action,
    Direction,
    Droid,
    Hex,
    Laser,
    Loadout,
    MalformedAction,
    Mine,
    Mortar,
    Move,
    Upgrade,
    WeaponName,
)
from arena.games.skyport.wire.lines import Message, ProtocolError, bad_value, encode_line

T = TypeVar("T")

PORT = 54321
REVISION = 1
NAME_CHARS = 16
HANDSHAKE_SECONDS = 10.0

WELCOME = encode_line({"message": "connect", "status": True})

_WEAPONS: dict[str, WeaponName] = {name: name for name in get_args(WeaponName)}
_DIRECTIONS: dict[str, Direction] = {name: name for name in get_args(Direction)}
# The protocol document's examples have these spellings too.
_LOADOUT_WEAPONS = _WEAPONS | {f"{name}-1": weapon for name, weapon in _WEAPONS.items()}
_DIRECTIONS |= {
    "leftUp": "left-up",
    "leftDown": "left-down",
    "rightUp": "right-up",
    "rightDown": "right-down",
}
_PAIR = re.compile(r"\s*([+-]?[0-9]{1,9})\s*,\s*([+-]?[0-9]{1,9})\s*")


def read_kind(message: Message) -> str:
    if not isinstance(kind := message.get("message"), str):
        raise bad_value("'message'", kind, "It names the kind of every message.")
    return kind


def check_handshake(message: Message) -> None:
    if read_kind(message) != "connect":
        raise ProtocolError("Send the handshake first: its 'message' is 'connect'.")
    revision = message.get("revision")
    if revision is True or revision not in (REVISION, str(REVISION)):
        raise bad_value("'revision'", revision, f"This server speaks {REVISION}.")


def read_name(message: Message) -> str:
    name = message.get("name")
    if isinstance(name, str) and name.strip() and len(name) <= NAME_CHARS and name.isprintable():
        return name
    raise bad_value("'name'", name, f"Use 1 to {NAME_CHARS} printable characters.")


def read_loadout(message: Message) -> Loadout:
    primary, secondary = (
        _one_of(_LOADOUT_WEAPONS, message.get(key), f"'{key}'")
        for key in ("primary-weapon", "secondary-weapon")
    )
    if primary == secondary:
        raise ProtocolError(f"Both weapons are the {primary}. Choose two different ones.")
    return Loadout(primary, secondary)


def read_action(message: Message) -> Action:
    try:
        match message.get("type"):
            case "move":
                return Move(_one_of(_DIRECTIONS, message.get("direction"), "'direction'"))
            case "mine":
                return Mine()
            case "upgrade":
                return Upgrade(_one_of(_WEAPONS, message.get("weapon"), "'weapon'"))
            case "laser":
                return Laser(_one_of(_DIRECTIONS, message.get("direction"), "'direction'"))
            case "mortar":
                return Mortar(read_hex(message.get("coordinates")))
            case "droid":
                return Droid(_read_sequence(message.get("sequence")))
            case other:
                known = "move, mine, upgrade, laser, mortar, droid"
                raise bad_value("'type'", other, f"Use one of: {known}.")
    except ProtocolError as problem:
        return MalformedAction(str(problem))


def read_hex(value: object) -> Hex:
    if isinstance(value, str) and (found := _PAIR.fullmatch(value)):
        return int(found[1]), int(found[2])
    raise bad_value("The coordinates", value, "Use a string such as '-2,1'.", verb="are")


def action_message(action: Action) -> Message:
    match action:
        case Move(direction):
            fields: Message = {"type": "move", "direction": direction}
        case Mine():
            fields = {"type": "mine"}
        case Upgrade(weapon):
            fields = {"type": "upgrade", "weapon": weapon}
        case Laser(direction):
            fields = {"type": "laser", "direction": direction}
        case Mortar((j, k)):
            fields = {"type": "mortar", "coordinates": f"{j},{k}"}
        case Droid(sequence):
            fields = {"type": "droid", "sequence": list(sequence)}
        case _:
            fields = {}  # an action with no type uses its slot on any server
    return {"message": "action", **fields}


def _read_sequence(value: object) -> tuple[Direction, ...]:
    if not isinstance(value, list):
        raise bad_value("'sequence'", value, "Use a list of directions.")
    steps = [_one_of(_DIRECTIONS, step, "A step of 'sequence'") for step in value]
    return tuple(steps[:MAX_DROID_STEPS])


def _one_of(spellings: Mapping[str, T], value: object, what: str) -> T:
    if isinstance(value, str) and value in spellings:
        return spellings[value]
    known = ", ".join(dict.fromkeys(map(str, spellings.values())))
    raise bad_value(what, value, f"Use one of: {known}.")
