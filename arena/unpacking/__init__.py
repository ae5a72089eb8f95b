"""Reads a bot as a student packed it, and finds the file that plays."""
