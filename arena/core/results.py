"""The result of a match, and the class that builds it from the steps."""

from collections.abc import Sequence

import msgspec

from arena.core.errors import FAULT_KINDS, FaultKind, InputError
from arena.core.game import Standing
from arena.core.runner import Step


class FirstFault(msgspec.Struct, frozen=True):
    """The first fault of its kind. Round 0 is start-up."""

    kind: FaultKind
    round: int
    cause: str
    detail: str


class PlayerResult(msgspec.Struct, kw_only=True):
    name: str = ""
    bot: str  # as it was given
    rank: int = 0
    score: int = 0
    stats: dict[str, int] = {}
    faults: dict[FaultKind, int] = msgspec.field(
        default_factory=lambda: dict.fromkeys(FAULT_KINDS, 0)
    )
    first_faults: list[FirstFault] = []
    out_in_round: int | None = None
    # These count the bot's decisions from round 1 on, without set-up.
    decisions: int = 0
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    slowest_seconds: float = 0.0
    faulty_decisions: int = 0
    # Of all its processes, from the build to the end of the match, also between its decisions.
    total_cpu_seconds: float = 0.0
    forfeit: bool = False  # a tournament ranks it last, but `rank` is always the game's own


class Result(msgspec.Struct):
    game: str
    seed: int
    rounds: int
    replay: str | None
    players: list[PlayerResult]


class ResultBuilder:
    """Sums up steps as they pass, so that memory does not grow with the match."""

    def __init__(self, bots: Sequence[str]) -> None:
        self._players = [PlayerResult(bot=bot) for bot in bots]

    def __call__(self, step: Step) -> None:
        for reply in step.replies:
            player = self._players[reply.seat]
            if step.round and player.out_in_round is None:
                wall = reply.wall / 1e6
                player.decisions += 1
                player.faulty_decisions += bool(reply.faults)
                player.wall_seconds += wall
                player.cpu_seconds += reply.cpu / 1e6
                if wall > player.slowest_seconds:
                    player.slowest_seconds = wall
            for fault in reply.faults:
                if not player.faults[fault.kind]:
                    first = FirstFault(fault.kind, step.round, fault.cause, fault.detail)
                    player.first_faults.append(first)
                player.faults[fault.kind] += 1
            if reply.out:
                player.out_in_round = step.round

    def players(self, names: Sequence[str], standings: Sequence[Standing]) -> list[PlayerResult]:
        for player, name, standing in zip(self._players, distinct(names), standings, strict=True):
            player.name = name
            player.rank, player.score, player.stats = standing
            player.wall_seconds = round(player.wall_seconds, 6)
            player.cpu_seconds = round(player.cpu_seconds, 6)
            has_dropped_out = player.out_in_round is not None
            player.forfeit = has_dropped_out or 2 * player.faulty_decisions > player.decisions
        return self._players


def distinct(names: Sequence[str]) -> list[str]:
    """The second `ada` becomes `ada-2`, unless another bot is called that."""
    given = set(names)
    taken: list[str] = []
    for name in names:
        candidate, number = name, 1
        while candidate in taken or (number > 1 and candidate in given):
            number += 1
            candidate = f"{name}-{number}"
        taken.append(candidate)
    return taken


def names_for_program(seat: int, own: str, rivals: Sequence[str]) -> list[str]:
    """Lists the names by seat. If a rival has the program's name, the rival's name is changed."""
    _, *others = distinct([own, *rivals])
    return [*others[:seat], own, *others[seat:]]


def find_seat(given: str, names: Sequence[str]) -> int:
    """The seat that a user means by its number, counted from 1, or else by its bot's name."""
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for labels in (numbers, names):
        if given in labels:
            return labels.index(given)
    listed = ", ".join(f"{number} or {name}" for number, name in zip(numbers, names, strict=True))
    raise InputError(f"this match has no seat '{given}'. Choose one of: {listed}.")
