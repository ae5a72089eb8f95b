"""Draw a situation, ask the bot, and check its answer. Run it with: python test_bot.py"""

import random
import unittest

from bot import MyBot

from arena.games.roborally.practice import ask, situation


class TestMyBot(unittest.TestCase):
    def setUp(self):
        random.seed(1)

    def test_it_drives_round_a_pit(self):
        # 1> is your robot, facing east. P is a pit, and CP1 the checkpoint.
        start = situation(
            """
            1>  P  CP1
            _   _  _
            """,
            hand="MOVE_1 MOVE_2 ROTATE_LEFT ROTATE_RIGHT BACK",
        )
        end = start.after(ask(MyBot(), start))
        self.assertIsNotNone(end.me.position)

    def test_it_takes_a_checkpoint_in_reach(self):
        start = situation("1> _ CP1", hand="MOVE_2 MOVE_1 BACK ROTATE_LEFT ROTATE_RIGHT")
        self.assertEqual(start.after(ask(MyBot(), start)).me.status, "arrived")


if __name__ == "__main__":
    unittest.main()
