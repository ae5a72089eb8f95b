"""Clone and step, on the positions and answers of real matches of four bots."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, groupby, islice
from time import process_time
from typing import Any, NamedTuple

from arena.api.match import play
from arena.core.game import State
from arena.core.runner import Step
from arena.games.roborally import practice as roborally
from arena.games.roborally.bot import Situation as RallySituation
from arena.games.roborally.formats.scenario import parse_scenario
from arena.games.robotrace import practice as robotrace
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.skyport import practice as skyport
from arena.games.skyport.bot import Situation as SkyportSituation
from benchmarks.bench import GAMES, Bench
from benchmarks.figure import Figure
from benchmarks.matches import USUAL_BOTS, check_faultless, plan

_TRIAL_SECONDS = 0.4


class Decision(NamedTuple):
    requests: dict[int, Any]
    answers: dict[int, Any]


class Position(NamedTuple):
    """The start of a round or turn, and what was decided in it."""

    briefing: Any  # seat 0's
    state: State[Any, Any]
    decisions: list[Decision]


class _Trial(NamedTuple):
    unit: str
    positions: int
    settings: dict[str, int]  # of the matches that they come from
    search: Callable[[Position], Callable[[], object]]  # through the public model


def figures(bench: Bench) -> Iterator[Figure]:
    for game in bench.games:
        unit, wanted, _, search = _GAMES[game]
        found = list(islice(_positions(game), bench.sized(wanted, least=2)))
        seconds = bench.size * _TRIAL_SECONDS
        model, state = bench.medians(
            partial(_rate, [search(position) for position in found], seconds),
            partial(_rate, [partial(_referee, position) for position in found], seconds),
        )
        yield Figure(f"{GAMES[game]} {unit}, `practice.Model`", model, "/s")
        yield Figure(f"{GAMES[game]} {unit}, the referee's `State`", state, "/s")


def _positions(game: str) -> Iterator[Position]:
    """From one short match after another, wherever all four players take part."""
    for seed in count():
        yield from _recorded(game, seed)


def _referee(position: Position) -> None:
    state = position.state.clone()
    for decision in position.decisions:
        state.play(decision.answers)


def _recorded(game: str, seed: int) -> Iterator[Position]:
    planned, steps = plan(game, USUAL_BOTS, _GAMES[game].settings, seed), list[Step]()
    check_faultless(play(planned, print, None, in_process=True, watch=lambda *_: [steps.append]))
    map_text = planned.box.make_map(planned.settings, len(USUAL_BOTS), seed)
    state = planned.box.start(planned.settings, map_text, len(USUAL_BOTS), seed)
    briefing = state.requests()[0]
    # A RoboRally turn has several decisions. In the other games, each is a round or a turn.
    for _, group in groupby(steps, (lambda step: step.round) if game == "roborally" else id):
        position = Position(briefing, state.clone(), [])
        for step in group:
            answers = {reply.seat: reply.answer for reply in step.replies}
            position.decisions.append(Decision(state.requests(), answers))
            state.play(answers)
            assert state.frame() == step.frame
        if position.state.round and (game != "roborally" or _programming(position)):
            yield position


def _rate(searches: Sequence[Callable[[], object]], seconds: float) -> float:
    started, spent, steps = process_time(), 0.0, 0
    while spent < seconds:
        for search in searches:
            search()
        spent, steps = process_time() - started, steps + len(searches)
    return steps / spent


def _robotrace(position: Position) -> Callable[[], object]:
    [(requests, answers)] = position.decisions
    model = robotrace.Model(StatusKeeper(position.briefing).update(requests[0]))
    others = {
        seat: [robotrace.Direction[move] for move in orders.moves]
        for seat, orders in answers.items()
    }
    moves = others.pop(0)
    return lambda: model.clone().step(moves, answers[0].mines, others)


def _skyport(position: Position) -> Callable[[], object]:
    [(requests, answers)] = position.decisions
    [turn], [actions] = requests.values(), answers.values()
    model = skyport.Model(
        SkyportSituation(
            tiles=turn.tiles, players=turn.players, resources=turn.resources, turn=turn.number
        )
    )
    return lambda: model.clone().step(actions)


def _roborally(position: Position) -> Callable[[], object]:
    [(prompts, answers)] = _programming(position)
    picked = {seat: [prompts[seat].options[n] for n in picks] for seat, picks in answers.items()}
    mine, cards = prompts[0], picked.pop(0)
    others = {seat: [*theirs, *prompts[seat].locked] for seat, theirs in picked.items()}
    board = parse_scenario(position.briefing.scenario).board
    model = roborally.Model(
        RallySituation(
            board=board, robots=mine.robots, seat=0, hand=mine.options, locked=mine.locked
        )
    )

    def search() -> object:
        twin = model.clone()
        twin.step(cards, others)
        return twin.next_turn(mine.options)

    return search


def _programming(position: Position) -> list[Decision]:
    """The decision in which all four chose their cards, if the turn had one."""
    return [
        decision
        for decision in position.decisions
        if [prompt.kind for prompt in decision.requests.values()]
        == len(USUAL_BOTS) * ["PROGRAMMING"]
    ]


_GAMES = {
    # A model holds only the robots in sight.
    "robotrace": _Trial("rounds", 200, {"rounds": 50, "visibility": 30}, _robotrace),
    "skyport": _Trial("turns", 200, {"rounds": 25}, _skyport),
    "roborally": _Trial("turns", 30, {"rounds": 5}, _roborally),
}
