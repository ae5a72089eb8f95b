"""Paths and fields of fire, which bots need and the rules do not."""
