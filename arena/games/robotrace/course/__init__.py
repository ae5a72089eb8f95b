"""The modules that the course's bots import by their bare names. The names are the course's."""
