"""Confines one bot with bubblewrap. Linux only."""
