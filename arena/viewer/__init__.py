"""Shows a match: as a page, as a GIF, in a terminal. It knows no game."""
