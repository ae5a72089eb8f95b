"""The wire protocol, with no I/O."""
