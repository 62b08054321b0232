"""The ways in which a user lends some of its roles."""
