"""What bots are sent, and the checks on what they answer. It does no I/O."""
