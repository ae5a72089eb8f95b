import os
from pathlib import Path

import arena

BOT = """
import os, tempfile
class Bot:
    def reset(self, *_):
        assert os.environ["TMPDIR"] == tempfile.gettempdir()
        self.player_name = os.environ["ARENA_BOT_SEED"]
    def move(self, status):
        return []
players = [Bot()]
"""


def test_a_bot_has_its_seats_environment_and_the_caller_keeps_its_own():
    Path("bot.py").write_text(BOT)
    before = dict(os.environ)
    inside, outside = (
        arena.run("robotrace", ["bot.py"] * 2, rounds=1, seed=1, in_process=in_process).players
        for in_process in (True, False)
    )
    assert [player.name for player in inside] == [player.name for player in outside]
    assert all(player.name.isdigit() for player in inside)
    assert dict(os.environ) == before
