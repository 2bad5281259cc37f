"""Matplotlib pictures of a witness and of a survey."""
