"""`arena compare`: tells whether one bot is better than another."""
