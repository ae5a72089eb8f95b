"""`arena join skyport`: plays a Python bot on the arena's server or on skyport-logic."""
