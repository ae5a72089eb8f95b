"""Readers of scenarios, of positions that are drawn as text, and of AI jars."""
