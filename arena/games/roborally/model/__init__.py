"""Plain values: requests, answers, events, settings and the board."""
