"""Readers of maps and of positions that are drawn as text."""
