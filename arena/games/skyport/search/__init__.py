"""Searches for paths and shots. Bots need them, and the rules do not."""
