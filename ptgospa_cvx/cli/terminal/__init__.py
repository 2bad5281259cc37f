"""Messages, tables, progress and Ctrl-C on a terminal."""
