"""One module for each learning platform. Each knows how its platform names files."""
