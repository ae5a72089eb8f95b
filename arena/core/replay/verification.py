"""Plays a replay's answers through the current rules, and compares the outcomes."""

import reprlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from arena.core.config import SettingOverride
from arena.core.errors import InputError
from arena.core.game import State
from arena.core.player import Reply
from arena.core.registry import GameBox, find_game
from arena.core.replay.file_format import Ending, Header, read_replay
from arena.core.runner import Step, play_replies
from arena.core.settings import Settings


class Verdict(msgspec.Struct, frozen=True):
    """If `ok` is false, `round` is the first that differs; otherwise it is the last played."""

    ok: bool
    round: int
    difference: str = ""


class SeatStep(NamedTuple):
    """What a seat was told before one step, what it was asked in it, and how it replied."""

    round: int
    news: Any
    request: Any = None
    reply: Reply | None = None


def set_up_again(header: Header, path: Path) -> tuple[GameBox, Settings, State[Any, Any]]:
    try:
        box = find_game(header.game)
        overrides = [SettingOverride(key, value) for key, value in header.settings.items()]
        settings = box.settings(None, overrides)
        map_text = box.game.tidy_map(header.map, lambda _: None)
        state = box.start(settings, map_text, len(header.seats), header.seed)
    except InputError as error:
        raise InputError(f"the replay cannot be played: {error}", path) from None
    return box, settings, state


def seat_steps(path: Path, seat: int) -> Iterator[SeatStep]:
    """Yields a seat's steps until it drops out. It plays them again to get the requests."""
    header, records = read_replay(path)
    box, _, state = set_up_again(header, path)
    for record in records:
        seat_step = SeatStep(state.round, state.news(), state.requests().get(seat))
        if isinstance(record, Ending):
            yield seat_step
            return
        if difference := _check_step(record, state, box.game.answer_type):
            problem = f"today's rules play round {seat_step.round} differently: {difference}."
            raise InputError(f"{problem} Use the arena that recorded it.", path)
        reply = next((reply for reply in record.replies if reply.seat == seat), None)
        yield seat_step._replace(reply=reply)
        if reply and reply.out:
            return


def verify_replay(path: Path) -> Verdict:
    header, records = read_replay(path)
    box, _, state = set_up_again(header, path)
    number = 0
    difference = _compare("start", header.frame, state.frame())
    # Keep reading after a difference, so that a damaged file is not reported as a changed rule.
    for record in records:
        if difference:
            continue
        number = state.round
        if isinstance(record, Ending):
            difference = _check_ending(record, state)
        else:
            difference = _check_step(record, state, box.game.answer_type)
    return Verdict(not difference, number, difference)


def _check_step(step: Step, state: State[Any, Any], answer_type: Any) -> str:
    asked_seats = list(state.requests())
    asked = {"round": state.round, "seats": asked_seats}
    seats = range(len(state.standings()))
    leaving = [r.seat for r in step.replies if r.out and r.seat in seats and r.answer is None]
    answering = [r.seat for r in step.replies if r.seat in asked_seats or r.seat not in leaving]
    answered = {"round": step.round, "seats": answering}
    if not asked_seats:
        return "the replay goes on, but by the rules the match is over"
    if difference := _compare("request", answered, asked):
        return difference
    try:
        for reply in step.replies:
            reply.answer = msgspec.convert(reply.answer, answer_type | None)
    except msgspec.ValidationError as error:
        return f"a recorded answer is not an answer of this game ({error})"
    try:
        events = play_replies(state, step.replies, step.time_up)
    except NotImplementedError:
        return "the replay ends at a time limit, but this game has none"
    return _compare("events", step.events, events) or _compare("state", step.frame, state.frame())


def _check_ending(ending: Ending, state: State[Any, Any]) -> str:
    if state.requests():
        return "the replay ends, but by the rules the match goes on"
    recorded = [{"rank": p.rank, "score": p.score, "stats": p.stats} for p in ending.players]
    played = [standing._asdict() for standing in state.standings()]
    return _compare("rounds", ending.rounds, state.round) or _compare("result", recorded, played)


def _compare(where: str, recorded: Any, played: object) -> str:
    return _difference(where, recorded, msgspec.json.decode(msgspec.json.encode(played)))


def _difference(where: str, recorded: Any, played: Any) -> str:
    """Describes the first place in which two JSON values differ."""
    if recorded == played:
        return ""
    if isinstance(played, dict) and isinstance(recorded, dict) and recorded.keys() == played.keys():
        key = next(key for key in played if recorded[key] != played[key])
        return _difference(f"{where}.{key}", recorded[key], played[key])
    if isinstance(played, list) and isinstance(recorded, list):
        for index, pair in enumerate(zip(recorded, played, strict=False)):
            if pair[0] != pair[1]:
                return _difference(f"{where}[{index}]", *pair)
        return f"{where} has {len(recorded)} entries in the replay, {len(played)} by the rules"
    return f"{where} is {reprlib.repr(recorded)} in the replay, {reprlib.repr(played)} by the rules"
