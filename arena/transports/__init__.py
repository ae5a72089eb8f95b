"""Ways to reach a bot, and the processes and folders that they need."""
