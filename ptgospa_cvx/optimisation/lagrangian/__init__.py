"""Hard instances: multipliers on the capacity rows give a bound, and leave a small program."""
