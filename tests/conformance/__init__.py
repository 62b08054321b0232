"""OpenStack's own test suites, run unmodified against a server that is started for them."""
