"""`arena check`: tests one bot in the way that a tournament would."""
