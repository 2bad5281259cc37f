"""The result classes, their tables and their display."""
