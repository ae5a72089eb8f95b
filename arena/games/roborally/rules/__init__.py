"""The rules of the game. They do no I/O."""
