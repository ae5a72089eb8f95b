"""What a tournament is asked to do, and the reader of the course file."""
