"""Robot Race: robots sprint for pots of gold through a maze that they only partly see."""
