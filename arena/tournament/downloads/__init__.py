"""Reads what a learning platform hands out, or an ordinary folder, as one hand-in for each team."""
