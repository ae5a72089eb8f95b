import random
from itertools import accumulate, pairwise

import pytest

import arena
from arena.games.robotrace.box import BOX
from arena.games.robotrace.model.terrain import distance, random_rows, reachable
from arena.games.robotrace.practice import Direction, Model, ask, ask_mines, load, situation


def champion():
    return load(BOX.bots["champion"])


def play(bots, **options):
    return arena.run("robotrace", bots, seed=1, in_process=True, **options).players


@pytest.mark.parametrize(("lower", "upper"), list(pairwise(BOX.bots)))
def test_each_bot_beats_the_one_below(lower, upper):
    for order in (1, -1):
        high, low = play([upper, lower][::order], rounds=40, map="duel")[::order]
        assert high.score > low.score
        assert not any(high.faults.values())


@pytest.mark.parametrize(
    ("rivals", "settings"),
    [
        ([], {"visibility": 0}),
        (["smart"], {"max_num_gold_pots": 0}),
        (["smart"], {"gold_pot_time_out": 1, "initial_gold_per_player": 0}),
        (["smart"], {"width": 2, "height": 2, "density": 0}),
        (["champion", "smart"], {"max_num_gold_pots": 3, "mine_mode": "scramble"}),
    ],
)
def test_the_champion_copes_with_other_rules(rivals, settings):
    me, *_ = play(["champion", *rivals], rounds=12, settings={"width": 12, "height": 9, **settings})
    assert not any(me.faults.values())


def test_the_champion_prices_a_sprint():
    near = "A . . . . . $ . . . . . . B"
    assert ask(champion(), situation(near, visibility=20)) == [Direction.right] * 6
    alone = ask(champion(), situation("A . . . . . $"))
    assert 0 < len(alone) < 6


@pytest.mark.parametrize("ground", ["A . . . . . $ . . . . . . B", ". . . . $ A . . . . . . . B"])
def test_the_champion_keeps_off_a_pot_that_costs_gold(ground):
    status = situation(ground, visibility=20, pot=-200, timer=2)
    (pot,) = status.goldPots
    for _ in range(20):  # where it waits for the next pot depends on the sites that it samples
        assert pot[0] not in accumulate(
            (move.as_xy()[0] for move in ask(champion(), status)), initial=status.x
        )


def test_the_champion_mines_the_way_of_a_rival_that_is_ahead():
    status = situation("""
        # # # # # # #
        B . . . $ . .
        # # # # # # .
        # # A . . . .
    """)
    assert set(ask_mines(champion(), status)) & {(1, 2), (2, 2), (3, 2)}


def test_the_champion_goes_round_a_mine():
    status = situation(". . . .\nA & . $", timer=1)
    model = Model(status)
    assert model.step(ask(champion(), status)) == ["Done"] * 3
    assert model.position == (3, 0)


def test_the_champion_infers_the_other_half_of_a_symmetric_map():
    halves = ["#.#..#.##.", "..#.#...#.", "#...##.#.#"] * 3
    rows = [half + half[::-1] for half in halves]
    rows[4] = rows[4][:7] + "A" + rows[4][8:]
    bot = champion()
    ask(bot, situation("\n".join(rows)))
    atlas = bot.scout.atlas
    unseen = [[atlas.field(x, 8 - y) for x in range(15, 20)] for y in range(9)]
    assert not atlas.known[unseen].any()
    assert atlas.plausible[unseen].tolist() == [[c == "." for c in row[15:]] for row in rows]


def test_the_champion_tracks_a_hidden_rival_by_the_growth_of_the_pot():
    bot = champion()
    ask(bot, situation("A.B" + "." * 12 + "$", gold=0, visibility=2))
    bot.status = situation("A" + "." * 14 + "$", gold=1, visibility=2, pot=105, timer=18)
    bot.round_begin(2)
    # Five steps from x = 2, minus the detours that the bot expects on unseen fields.
    assert bot.scout.atlas.xy(bot.scout.rivals[1].field) == (6, 0)


def test_the_champions_distances_are_those_of_a_plain_search():
    rows = random_rows(25, 20, 0.4, random.Random(3).random)
    start = rows[0].index("."), 0
    steps = {start: 0}
    for field in list(reachable(rows, start))[1:]:
        steps[field] = 1 + min(n for other, n in steps.items() if distance(field, other) == 1)
    bot = champion()
    ask(bot, situation("\n".join([*rows[:0:-1], rows[0].replace(".", "A", 1)]), visibility=30))
    atlas = bot.scout.atlas
    found = atlas.distances([atlas.field(*start)])
    assert {field: found[atlas.field(*field)] for field in steps} == steps
