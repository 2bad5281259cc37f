"""The pieces that the plots are drawn from."""
