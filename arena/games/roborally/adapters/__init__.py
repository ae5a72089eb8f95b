"""How the arena calls Python bots, programs and trained policies."""
