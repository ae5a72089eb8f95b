"""Robot Race with shots and healing packs. Any Robot Race bot can play without using them."""

from pathlib import Path

from arena.authoring import GameBox
from arena.games.robotrace import variants as race
from shootout.rules import ArmedOrders, Shootout


class ArmedDriver(race.CourseDriver):
    orders_type = ArmedOrders


class ArmedPlayer(race.ProgramPlayer):
    orders_type = ArmedOrders


BOX = GameBox(
    game=Shootout(),
    driver="shootout:ArmedDriver",
    program_player="shootout:ArmedPlayer",
    artist="shootout.artist:ShootoutArtist",
    program_input=race.BOX.program_input,
    program_words=race.BOX.program_words,
    bots={**race.BOX.bots, "gunner": Path(__file__).parent / "bots" / "gunner.py"},
    maps=race.BOX.maps,
    flags=race.BOX.flags,
)
