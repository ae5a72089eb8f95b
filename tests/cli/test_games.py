import re

from tests.support import arena_command


def test_games_lists_bots_configs_and_settings():
    listed = arena_command("games").stdout
    assert "random, greedy, smart" in listed
    assert "assignment" in listed
    assert re.search(r"gold_pot_time_out +20 ", listed)
