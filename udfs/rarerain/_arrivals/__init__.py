"""Files that arrive with nobody watching: trying them first, holding the doubtful ones, and deciding on those."""
