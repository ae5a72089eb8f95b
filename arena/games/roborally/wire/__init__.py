"""The server's side of the text protocol, without I/O."""
