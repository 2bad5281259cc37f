"""Stage 4: two tables of states become two sets, on one grid of steps and in one space."""
