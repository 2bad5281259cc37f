"""From the arrays that a running filter holds to trajectories and sets."""
