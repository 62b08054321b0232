"""Domains, projects, users, groups and users' credentials."""
