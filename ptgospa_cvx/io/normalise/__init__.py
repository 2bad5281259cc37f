"""Stage 3: one table of states, whatever the format, and the named masks that drop its rows."""
