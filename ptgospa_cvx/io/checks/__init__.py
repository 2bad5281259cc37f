"""Holding a reading against its values, and two readings against each other.

A reading that cannot be scored is refused, and one that rests on a guess gets a warning.
"""
