"""Draw a situation, ask the bot, and check its answer. Run it with: python test_bot.py"""

import unittest

from bot import MyBot

from arena.games.skyport.bot import Laser
from arena.games.skyport.practice import ask, situation


class TestMyBot(unittest.TestCase):
    def test_it_fires_across_the_void(self):
        # 1 is your player, and 2 the opponent. V is void, and O a rock.
        start = situation("""
                1
              .   .
            .   V   .
              .   .
                2
        """)
        self.assertEqual(ask(MyBot(), start), [Laser("down")])

    def test_it_steps_out_from_behind_a_rock(self):
        start = situation("""
                1
              .   .
            .   O   .
              .   .
                2
        """)
        end = start.after(ask(MyBot(), start))
        self.assertLess(end.players[1].health, 100)


if __name__ == "__main__":
    unittest.main()
