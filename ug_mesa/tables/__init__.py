"""Files as people bring them, read into tidy tables."""
