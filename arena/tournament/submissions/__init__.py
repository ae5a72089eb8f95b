"""Turns what a team handed in into a built bot that can be copied."""
