"""Fills a learning platform's export with the points of a tournament."""
