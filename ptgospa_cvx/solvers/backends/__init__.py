"""A file for each solver that needs code, and a catalogue of what the others call things."""
