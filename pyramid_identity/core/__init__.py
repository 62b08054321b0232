"""The rules. Nothing here knows HTTP or SQL."""
