"""Base metrics, the sparse table of close pairs, and what an assignment of them costs."""
