"""The folder of a hosted course, and its database."""
