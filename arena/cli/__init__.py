"""The `arena` command: a thin module for each subcommand, which imports what it needs late."""
