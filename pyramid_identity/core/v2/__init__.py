"""The rules that Identity API v2.0 adds: what it can see, and how its concepts map to the stored records."""
