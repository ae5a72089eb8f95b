"""Draws a match for the viewer and the terminal."""
