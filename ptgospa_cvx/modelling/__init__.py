"""A formulation that users may change and solve."""
