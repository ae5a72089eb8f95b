"""Decides who plays whom, and on which seed, map and seat. It does no I/O."""
