"""Shows a match of any game as a web page, as a GIF or in a terminal."""
