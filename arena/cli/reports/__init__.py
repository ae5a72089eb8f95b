"""What each command that plays matches prints at its end, for people and as JSON."""
