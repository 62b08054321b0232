"""Roles, who holds them where, and how far an admin reaches."""
