"""Searches every program on the real rules, for the fewest turns that it expects to need after it.

`navigation.outlook` knows those turns for every pose. This file adds what damage and lives are
worth, and tries the best few programs against what the rivals might play.
"""

import heapq
import random
from collections.abc import Sequence

from msgspec.structs import replace
from navigation.outlook import PHASE, Outlook
from navigation.track import Track

from arena.games.roborally.bot import CARDS, Bot, Card, Direction, Position, RobotView, Situation
from arena.games.roborally.practice import Model

SHORTLIST = 10  # programs that are tried against the rivals
GUESSES = 6  # at the rivals' programs
NEAR = 8  # a rival farther away than this many steps is left out of account

# Prices, in turns. By health, the time lost in each turn to a small hand and locked registers.
SLOWDOWN = {10: 0, 9: 0.04, 8: 0.09, 7: 0.17, 6: 0.3, 5: 0.55, 4: 0.8, 3: 1.2, 2: 2, 1: 3}
HORIZON = 5  # turns, after which a repair site has usually mended the damage
WRECK = {3: 1.0, 2: 1.5, 1: 3.0, 0: 1000.0}  # by the lives that are left

Program = tuple[Card, ...]


class Champion(Bot):
    name = "champion"

    def __init__(self) -> None:
        self.outlook: Outlook | None = None

    def program(self, situation: Situation) -> Program:
        self.study(situation)
        rivals = [robot for robot in situation.robots if is_rival(situation.me, robot)]
        # Robots that are awake will not stay where they are, so the search leaves them out.
        shortlist = self.search(without_movers(situation, but=[]))
        if not rivals:
            return shortlist[0]
        crowd = without_movers(situation, but=rivals)
        unseen = [card for card in CARDS if card not in situation.hand]
        guesses = [
            {r.seat: self.outlook.guess(r, random.sample(unseen, 9)) for r in rivals}
            for _ in range(GUESSES)
        ]
        return min(
            shortlist,
            key=lambda cards: sum(self.judge(crowd, cards, guess) for guess in guesses),
        )

    def search(self, start: Situation) -> list[Program]:
        """The best programs, no two of which end alike."""
        # Of two cards with the same action, it is enough to try the faster one.
        plans = {(start.robots, tuple(sorted(start.hand, reverse=True))): ()}
        arrivals = []
        for phase in range(start.phase, start.phase + start.picks):
            longer, outcomes = {}, {}
            for (robots, hand), cards in plans.items():
                for card in {card.action: card for card in reversed(hand)}.values():
                    if (move := (robots, card.action)) not in outcomes:
                        before = replace(start, robots=robots, phase=phase, hand=())
                        outcomes[move] = before.after([card]).robots
                    rest = tuple([other for other in hand if other is not card])
                    longer.setdefault((outcomes[move], rest), (*cards, card))
                    if outcomes[move][start.seat].status == "arrived":
                        arrivals.append((fastest_last((*cards, card)), rest))
            if arrivals:
                arrivals.sort(key=lambda arrival: -arrival[0][-1].priority)
                return [(*cards, *rest)[: start.picks] for cards, rest in arrivals[:SHORTLIST]]
            plans = longer
        ends = {robots[start.seat]: cards for (robots, _), cards in plans.items()}
        return [ends[me] for me in heapq.nsmallest(SHORTLIST, ends, key=self.cost)]

    def judge(self, start: Situation, cards: Program, others: dict[int, list[Card]]) -> float:
        end = start
        for n, card in enumerate(cards):
            end = end.after([card], {seat: theirs[n:] for seat, theirs in others.items()})
            if end.me.status == "arrived":
                return PHASE * (n + 1 - len(cards))
        return self.cost(end.me)

    def cost(self, me: RobotView) -> float:
        """The turns still to come for a robot that ends this turn so."""
        if me.status == "arrived":
            return 0
        turns = self.outlook.turns(me)
        if me.position is None:
            return turns + WRECK[me.lives]
        # A power-down caps what damage can cost, but a weak robot may not live to have it.
        return turns + min(hurt(me, turns), 1 + WRECK[max(1, me.lives)] / me.health)

    def power_down(self, situation: Situation) -> bool:
        # All programs are known by now, so this is how the turn will really end.
        self.study(situation)
        model = Model(situation)
        me = model.step(situation.programs[situation.seat], situation.programs).me
        if me.position is None:  # a destroyed robot comes back almost as good as new
            return False
        # Belts, pushers and lasers go on while it sleeps, and its cards are ignored.
        rested = without_movers(model.next_turn(power_down=True), but=[]).after(CARDS[:5]).me
        turns = self.outlook.turns(me)
        return 1 + self.cost(rested) < turns + hurt(me, turns)

    def spawn_field(self, situation: Situation, fields: Sequence[Position]) -> Position:
        self.study(situation)
        me = replace(situation.me, facing=None)
        return min(fields, key=lambda field: self.outlook.turns(replace(me, position=field)))

    def spawn_direction(self, situation: Situation, directions: Sequence[Direction]) -> Direction:
        self.study(situation)
        me = situation.me
        return min(directions, key=lambda facing: self.outlook.turns(replace(me, facing=facing)))

    def study(self, situation: Situation) -> None:
        board, progress = situation.board, situation.me.progress
        if not self.outlook or self.outlook.track.board is not board:
            self.outlook = Outlook(Track(board), progress)
        elif not self.outlook.reaches(progress):
            self.outlook = Outlook(self.outlook.track, progress)


def hurt(me: RobotView, turns: float) -> float:
    """What its damage costs a robot that races on. Even the last step takes a hand of cards."""
    return SLOWDOWN[me.health] * min(max(turns, 1), HORIZON)


def fastest_last(cards: Program) -> Program:
    """The same actions. Of two robots that finish in one phase, the faster card wins."""
    alike = sorted((card for card in cards if card.action == cards[-1].action), reverse=True)
    return tuple(alike.pop() if card.action == cards[-1].action else card for card in cards)


def is_rival(me: RobotView, other: RobotView) -> bool:
    if other is me or not other.position or other.powered_down:
        return False
    return sum(abs(a - b) for a, b in zip(me.position, other.position, strict=True)) <= NEAR


def without_movers(situation: Situation, but: list[RobotView]) -> Situation:
    robots = [
        r if r is situation.me or r.powered_down or r in but else replace(r, position=None)
        for r in situation.robots
    ]
    return replace(situation, robots=tuple(robots))


players = [Champion()]
