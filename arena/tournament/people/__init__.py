"""Who the students are: rosters, the sheets that list them, and how they are recognised."""
