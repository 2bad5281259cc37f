"""Writing sets and results."""
