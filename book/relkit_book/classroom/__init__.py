"""For a teacher: slides and homework."""
