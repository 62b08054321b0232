"""Declaring routes, with what they take and answer, and mounting them."""
