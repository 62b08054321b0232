"""The catalog, and the policies and limits that are tied to it."""
