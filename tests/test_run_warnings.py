from pathlib import Path

import arena
from arena.core import limits

BOT = """
from player_base import Player

class Still(Player):
    def move(self, status):
        return []

players = [Still()]
"""


def test_a_script_is_told_once_about_each_folder_that_is_too_large_to_copy(caplog):
    for name in "first", "second":
        Path(name).mkdir()
        Path(name, "bot.py").write_text(BOT)
        Path(name, "large.bin").write_bytes(bytes(limits.COPIED_BYTES + 1))
    for name in "first", "first", "second":
        arena.run("robotrace", [f"{name}/bot.py"], rounds=1)
    folders = [message.partition(" is too large to copy")[0] for message in caplog.messages]
    assert [Path(folder).name for folder in folders] == ["first", "second"]
