"""Optional features, one in each folder."""
