"""What a tournament writes for people: the site, the grades and the feedback."""
