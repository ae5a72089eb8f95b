"""Tournaments, `arena check` and `arena compare`. Nothing here depends on a particular game."""
