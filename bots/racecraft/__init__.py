"""The parts of the Robot Race champion. `champion.py` beside this folder puts them together."""
