"""What the instructor should know before grades go out: the warnings and the private report."""
