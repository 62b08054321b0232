"""A driver for one domain: its users and groups come from a directory, such as LDAP."""
