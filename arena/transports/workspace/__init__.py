"""The temporary folders of a match and of its seats."""
