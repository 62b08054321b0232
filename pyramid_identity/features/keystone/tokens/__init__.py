"""The tokens that Keystone issued before the move. They are read, and never issued.

`formats` opens one, `claims` says what it means here, and `events` knows whether Keystone had revoked it.
"""
