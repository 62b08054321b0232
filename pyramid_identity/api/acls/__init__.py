"""Access is decided here alone, by the `__acl__` of the resource that a route names."""
