"""What every game shares: the three interfaces, the runner, results and replays."""
