"""The course server: a whole term of uploads, a ladder and grades, kept in one folder."""
