"""Passwords, and the rules that lock or disable an account."""
