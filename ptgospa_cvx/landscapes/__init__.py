"""The metric over a range of `c` and `gamma`, bounded everywhere from a few solves."""
