"""`arena check`: one bot, held to what a tournament would ask of it."""
