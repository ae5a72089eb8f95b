"""The student's side of the course server. It needs none of the packages of the extra `host`."""
