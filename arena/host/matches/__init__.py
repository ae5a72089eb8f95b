"""Everything that the course server plays: trial matches, the ladder, scrimmages and grading."""
