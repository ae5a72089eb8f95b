"""The replay file: its format, and how it is written and checked."""
