"""Stage 2: a role for each column of a sheet, with its ground. It knows one side alone."""
