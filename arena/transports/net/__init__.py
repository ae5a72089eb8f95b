"""TCP connections, and the loops of `arena serve` and `arena join`."""
