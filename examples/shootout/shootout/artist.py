"""Draws the match like Robot Race, and adds a scene for each shot and each healing pack."""

import msgspec

from arena.authoring import Reply, Step, shapes
from arena.games.robotrace.variants import Interlude, RaceArtist
from shootout.rules import ArmedOrders, Healed, Shot


class ShootoutArtist(RaceArtist):
    event_type = RaceArtist.event_type | Shot | Healed

    def interlude(self, event: Shot | Healed) -> Interlude:
        if isinstance(event, Healed):
            ring = shapes.Circle(*self.spot(event.field), 0.7, None, outline="green", thickness=0.2)
            return Interlude("Healing", [ring], {event.robot: event.health})
        beam = shapes.Line((self.spot(event.start), self.spot(event.end)), "red", 0.15)
        hurt = {} if event.victim is None else {event.victim: -event.damage}
        return Interlude("Shooting", [beam], hurt)

    def describe(self, step: Step, reply: Reply) -> str:
        orders = msgspec.convert(reply.answer, ArmedOrders)
        shots = f"Shots: {', '.join(orders.shoot).replace('_', '-')}. " if orders.shoot else ""
        packs = f" Packs: {orders.heal}." if orders.heal else ""
        return shots + super().describe(step, reply) + packs
