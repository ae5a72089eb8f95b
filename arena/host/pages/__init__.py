"""The pages of the course server, for students, for staff and for a projector."""
