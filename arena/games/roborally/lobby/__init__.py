"""The lobby that `arena serve` and `arena run` share."""
