"""Writes the records for bots and checks their answers, without any I/O."""
