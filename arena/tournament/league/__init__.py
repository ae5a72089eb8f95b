"""Runs a course, from its submissions to its reports."""
