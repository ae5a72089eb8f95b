"""Draw a situation, ask the bot, and check its answer. Run it with: python test_bot.py"""

import unittest
from pathlib import Path

from arena.games.robotrace.practice import Direction, ask, load, situation

BOT = Path(__file__).with_name("bot.py")


class TestMyBot(unittest.TestCase):
    def test_the_bot_walks_around_a_wall(self):
        status = situation("""
            . . .
            A # $
            . # .
        """)
        self.assertEqual(ask(load(BOT), status), [Direction.up_right, Direction.down_right])

    def test_the_bot_ignores_a_pot_that_is_about_to_move(self):
        self.assertEqual(ask(load(BOT), situation("A . . . . . $", timer=1)), [])


if __name__ == "__main__":
    unittest.main()
