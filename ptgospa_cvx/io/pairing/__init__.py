"""Two sides onto one grid of steps and one state space."""
