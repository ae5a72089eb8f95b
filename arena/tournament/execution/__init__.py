"""Plays matches on this machine or on Dask, and repeats them after a machine failure."""
