"""Turns each status into knowledge: of the map, the pots and the rivals."""

from game_utils import Status

from racecraft.atlas import FAR, Atlas
from racecraft.rivals import Rival, mean_pace


class Scout:
    def __init__(self, me: int, robots: int, width: int, height: int) -> None:
        self.atlas = Atlas(width, height)
        self.rivals = {player: Rival() for player in range(robots) if player != me}
        self.crashes = 0  # rounds in a row that did not end where they should
        self.pots: list[int] = []
        self._goal: int | None = None
        self._actions = 0

    def update(self, status: Status) -> None:
        atlas = self.atlas
        self.here = atlas.field(status.x, status.y)
        self.mines = atlas.look(status)
        missed = self._goal not in (None, self.here)
        self.crashes = self.crashes + 1 if missed else 0
        if missed and not atlas.known[self._goal]:
            atlas.known[self._goal] = True  # a blind step that failed has found a wall
        pots = [atlas.field(*pot) for pot in status.goldPots]
        if self.pots:
            self._follow_rivals(status, pots)
        for other in filter(None, status.others):
            self.rivals[other.player].see(atlas.field(other.x, other.y), other.health)

        self.pots, self.amount = pots, max(status.goldPots.values(), default=0)
        self._gold, self._timer = status.gold, status.goldPotRemainingRounds
        self.to_pot = atlas.distances(pots, self.mines)
        if self.to_pot[self.here] == FAR and self.mines:
            self.to_pot = atlas.distances(pots)  # mines do not last

    def note_orders(self, goal: int, actions: int) -> None:
        self._goal, self._actions = goal, actions

    def _follow_rivals(self, status: Status, pots: list[int]) -> None:
        atlas, to_pot, params = self.atlas, self.to_pot, status.params
        amount = max(status.goldPots.values(), default=0)
        won = status.gold - self._gold + params.cost(self._actions) - params.goldPerRound
        timer = status.goldPotRemainingRounds
        renewed = pots != self.pots or timer >= self._timer
        taken = renewed and timer < params.goldPotTimeOut
        if not renewed:
            actions = abs(amount - self.amount)
        else:
            actions = abs(won - self.amount) + abs(amount - params.initialGoldPotAmount)
        counted = not renewed or won  # nobody sees the last amount of a pot that others end
        unexplained = max(0, actions - self._actions)

        sighted = {o.player: atlas.field(o.x, o.y) for o in status.others if o}
        distances = {player: rival.distance(to_pot) for player, rival in self.rivals.items()}
        winner = None
        if taken and not won and distances:
            left = {p: to_pot[sighted[p]] * 4 if p in sighted else d for p, d in distances.items()}
            winner = min(left, key=left.get)
        unseen = {}
        for player, rival in self.rivals.items():
            if player == winner:
                if rival.field is not None:
                    rival.learn(distances[player], distances[player])
                start = self.here if rival.field is None else rival.field
                rival.field = min(self.pots, key=atlas.beeline(start).__getitem__)
                rival.in_sight = False
            elif player in sighted and rival.field is not None:
                steps = int(to_pot[rival.field]) - int(to_pot[sighted[player]])
                if len(self.rivals) == 1 and counted and unexplained >= distances[player]:
                    steps = unexplained  # it tried to finish, whatever became of that
                rival.learn(distances[player], steps)
                unexplained -= min(abs(steps), unexplained)
            elif player not in sighted:
                unseen[player] = mean_pace(rival.habits(), distances[player]) + 0.1
        if unseen:
            hidden = atlas.plausible & (atlas.beeline(self.here) > params.visibility)
            share = unexplained / sum(unseen.values()) if counted else 1
            for player, pace in unseen.items():
                rival, steps = self.rivals[player], round(pace * share)
                if counted:
                    short = steps if renewed else min(steps, distances[player] - 1)
                    rival.learn(distances[player], short)
                rival.reckon(atlas, to_pot, steps, hidden)
