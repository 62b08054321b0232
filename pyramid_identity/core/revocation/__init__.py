"""Ending tokens in bulk, and telling of it."""
