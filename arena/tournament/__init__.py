"""Many matches: a course's tournaments, and the comparison of two bots. It knows no game."""
