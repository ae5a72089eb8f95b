"""The settings of Robot Race. The names from APBC's `GameParameters` are in snake_case."""

import dataclasses
from typing import Literal

from arena.core.settings import Settings, rounds_setting, seconds_setting, setting
from arena.games.robotrace.model.terrain import MAX_DENSITY, MAX_SIDE


def _amount(default: int, meaning: str, least: int = 0) -> int:
    return setting(default, meaning, least=least, most=1_000_000)


@dataclasses.dataclass(frozen=True, kw_only=True)
class RaceSettings(Settings):
    rounds: int = rounds_setting(1000, "length of the match", "number")
    timeout: float = seconds_setting(2.0, "seconds for one answer", "move_timeout")

    width: int = setting(30, "width of a random map", least=1, most=MAX_SIDE)
    height: int = setting(30, "height of a random map", least=1, most=MAX_SIDE)
    density: float = setting(0.4, "share of walls in a random map", least=0, most=MAX_DENSITY)
    visibility: int = _amount(7, "how far a robot sees, in fields")
    show_others_gold: bool = setting(True, "robots in sight reveal their gold")
    report_after_moves: bool = setting(
        False, "bots are told their position, health and gold after moving"
    )

    initial_gold_per_player: int = _amount(99, "a robot's gold before round 1")
    gold_per_round: int = _amount(1, "gold that a robot gains each round")
    charge_cancelled_moves: bool = setting(True, "moves after a crash are still paid for")
    charge_invalid_actions: bool = setting(
        False, "an invalid action is paid for; if false, its whole list is ignored"
    )

    max_num_gold_pots: int = setting(1, "pots on the board", least=0, most=1000)
    initial_gold_pot_amount: int = _amount(100, "gold in a new pot")
    gold_pot_time_out: int = _amount(20, "rounds until the pots move", least=1)
    gold_decrease: bool = setting(True, "actions shrink old pots, instead of growing them")
    gold_decrease_time: float | None = setting(
        None,
        "pots shrink from this timer value on; none means half of gold_pot_time_out",
        least=0,
        most=1_000_000,
    )
    min_pot_amount: int | None = setting(
        None, "pots shrink no further than this", least=-1_000_000, most=1_000_000
    )
    pot_candidates: int = setting(
        7,
        "random fields tried for a new pot; the farthest from the robots is used",
        least=1,
        most=1000,
    )
    pot_may_stay: bool = setting(True, "a new pot may appear where an old pot was")

    max_health: int = _amount(100, "starting and maximum health", least=1)
    health_per_round: int = _amount(10, "health that a robot gains each round")
    min_move_health: int = _amount(30, "health that a robot needs to move")
    health_per_wall_crash: int = _amount(25, "damage from a wall or a mine")
    health_per_player_crash: int = _amount(15, "damage from a robot")
    health_per_player_crash_random: int = _amount(5, "maximum extra random damage from a robot")
    damage_idle_robots: bool = setting(False, "a robot that is not moving is hurt when hit")

    mine_expiry_time: int = _amount(3, "rounds that a mine lasts", least=1)
    mine_mode: Literal["wall", "damage", "scramble"] = setting(
        "wall", "what a mine does: wall, damage or scramble"
    )
    allow_jumps: bool = setting(False, "robots may jump over walls", aliases=("jumps_ok",))

    @property
    def extra_params(self) -> dict[str, int | float | bool | str]:
        """The values that a variant adds to `status.params`."""
        return {}

    @property
    def shrink_time(self) -> float:
        given = self.gold_decrease_time
        return self.gold_pot_time_out / 2 if given is None else given
