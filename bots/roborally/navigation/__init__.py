"""What the champion knows of a course."""
