"""Bytes, text, JSON and CSV to and from files, within the limits. It knows nothing of tracks."""
