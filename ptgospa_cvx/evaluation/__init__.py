"""Many trackers, sequences, runs or windows, from their scores to a paper's tables."""
