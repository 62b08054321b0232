"""`make bench`: this service against the real Keystone, and against its own growth. See docs/performance.md."""
