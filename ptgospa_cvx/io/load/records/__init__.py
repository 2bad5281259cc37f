"""JSON of records, nested or not, as a table: by its structure, and by no tool's name."""
