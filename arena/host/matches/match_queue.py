"""Keeps the workers busy: with new versions first, then scrimmages, then the rest of the ladder."""

import contextlib
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import NamedTuple

from arena.core.errors import InputError
from arena.host.matches import scrimmages
from arena.host.matches.history import History, MatchPlan
from arena.host.matches.ladder import Ladder
from arena.host.matches.loop import Loop
from arena.host.matches.problems import Problems
from arena.host.matches.turns import Turns
from arena.host.refusals import RefusedError
from arena.host.term import Term
from arena.tournament.execution.jobs import make_job
from arena.tournament.execution.local_workers import MachineError
from arena.tournament.execution.pool import Pool, open_pool
from arena.tournament.records import PlayedMatch
from arena.tournament.storage.keys import match_key


class Room(NamedTuple):
    """What more urgent work leaves to the queue."""

    checks: int  # uploads that are being checked on this machine
    has_waiting_uploads: bool
    is_grading: bool


class Running(NamedTuple):
    plan: MatchPlan
    started_at: float
    scrimmage: scrimmages.Scrimmage | None


class MatchQueue:
    """A match is handed to the pool only when a worker is free, so the order is decided here."""

    def __init__(
        self,
        term: Term,
        ladders: Mapping[str, Ladder],
        history: History,
        problems: Problems,
        room: Callable[[], Room],
        *,
        workers: int | None,
        cluster_address: str | None,
    ) -> None:
        self.workers = 0
        self._term = term
        self._ladders = ladders
        self._history = history
        self._problems = problems
        self._room = room
        self._pool_arguments = term.folder.snapshots, workers, cluster_address
        self._is_local = cluster_address is None
        self._scrimmages = scrimmages.Scrimmages(term)
        self._turns = Turns()
        self._last_game = ""
        self._running: dict[Future[PlayedMatch], Running] = {}
        self._pool_exit = contextlib.ExitStack()
        self._pool: Pool | None = None
        self.loop = Loop("The queue", self._step, problems)

    def running(self) -> list[Running]:
        return list(self._running.copy().values())

    def connect(self) -> Pool:
        if not self._pool:
            self._pool = self._pool_exit.enter_context(open_pool(*self._pool_arguments))
        self.workers = self._pool.workers
        return self._pool

    def close(self) -> None:
        self.loop.stop()
        self.loop.join()
        self._disconnect()

    def _disconnect(self) -> None:
        self._pool, self.workers = None, 0
        self._pool_exit.close()

    def _step(self) -> None:
        for future in [one for one in self._running if one.done()]:
            try:
                self._finish(future, self._running[future])
            finally:
                del self._running[future]
        self._history.make_room()
        try:
            pool = self.connect()
        except MachineError:
            self._disconnect()  # Dask's client does not come back by itself
            raise
        room = self._room()
        while len(self._running) < self._places(room) and (running := self._next(room)):
            self._start(pool, running)

    def _places(self, room: Room) -> int:
        if self._is_local and room.has_waiting_uploads:
            return 0
        if room.is_grading:
            return 1
        return max(1, self.workers - room.checks) if self._is_local else self.workers

    def _next(self, room: Room) -> Running | None:
        if room.is_grading:
            return self._scrimmage()
        return self._of_ladder(True) or self._scrimmage() or self._of_ladder(False)

    def _of_ladder(self, for_new_bot: bool) -> Running | None:
        """The games take turns."""
        for game in sorted(self._ladders, key=lambda game: (game <= self._last_game, game)):
            if self._may_play(game) and (plan := self._ladders[game].take(for_new_bot=for_new_bot)):
                self._last_game = game
                return Running(plan, self._term.clock(), None)
        return None

    def _scrimmage(self) -> Running | None:
        started = {one.scrimmage.id for one in self._running.values() if one.scrimmage}
        waiting = [
            one
            for one in self._scrimmages.waiting()
            if one.id not in started and self._may_play(one.game)
        ]
        while chosen := self._turns.take(waiting):
            try:
                plan = scrimmages.plan(self._ladders[chosen.game], chosen.team_id, chosen.opponent)
                return Running(plan, self._term.clock(), chosen)
            except RefusedError as error:  # the roster has changed since the request
                self._scrimmages.fail(chosen, str(error))
                waiting.remove(chosen)
        return None

    def _may_play(self, game: str) -> bool:
        """A game whose matches fail pauses, and does not hold up the others."""
        return self._problems.may_try(_playing(game))

    def _start(self, pool: Pool, running: Running) -> None:
        plan, ladder = running.plan, self._ladders[running.plan.game]
        job = make_job(
            ladder.contest.box.game.name,
            ladder.contest.settings,
            ladder.contest.maps[plan.map][1],
            plan.seed,
            {one.name: one.snapshot for one in plan.versions},
            keep="replay",
            sandbox=ladder.sandbox,
        )
        future = pool.submit(job)
        self._running[future] = running
        future.add_done_callback(lambda _: self.loop.wake())

    def _finish(self, future: Future[PlayedMatch], running: Running) -> None:
        """A scrimmage that fails stays in the queue, and the ladder plans another match."""
        plan, _, scrimmage = running
        ladder = self._ladders[plan.game]
        conditions = ladder.conditions[plan.map]
        bots = [(one.name, one.snapshot) for one in plan.versions]
        key = match_key(plan.game, plan.kind, conditions, plan.seed, bots)
        try:
            number = scrimmage.id if scrimmage else None
            self._history.add(key, plan, conditions, future.result(), number)
            self._problems.solved(_playing(plan.game))
        except Exception as error:
            self._problems.failed(_playing(plan.game), error)
            if scrimmage and isinstance(error, InputError):
                self._scrimmages.fail(scrimmage, "The server cannot play it. Tell the staff.")
        finally:
            if not scrimmage:
                ladder.ended(plan)


def _playing(game: str) -> str:
    return f"Playing {game}"
