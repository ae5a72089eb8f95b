"""Loads Python bots, and calls them in a bot process or in the arena's own process."""
