"""Python bots: loading them, and calling them in a worker or in this process."""
