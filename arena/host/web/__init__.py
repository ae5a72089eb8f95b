"""The HTTP side of the course server: logins, permissions, limits and the JSON routes."""
