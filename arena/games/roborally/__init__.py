"""RoboRally: robots run five-card programs across a factory floor, from flag to flag."""
