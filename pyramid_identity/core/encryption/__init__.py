"""The keys that seal tokens and secrets, and their rotation."""
