"""The keys that seal tokens and secrets."""
