"""Calls a Python bot inside the arena's own process (`--in-process`)."""
