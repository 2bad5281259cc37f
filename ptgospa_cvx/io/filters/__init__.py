"""What to score: the user's own masks, which are `where`, `inside` and `outside`."""
