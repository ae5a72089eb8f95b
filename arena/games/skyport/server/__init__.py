"""`arena serve skyport`: one game, for bots and visualisers that connect over TCP."""
