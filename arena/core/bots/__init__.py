"""Finds the bots that a user names, and reads their bot.yaml."""
