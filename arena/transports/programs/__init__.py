"""Bots in any language: one transport for each way of talking to a program."""
