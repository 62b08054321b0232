"""Between the rules and the drivers: stores by area, the cache, and the unit of work."""
