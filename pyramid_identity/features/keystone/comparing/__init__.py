"""Making the same reads on a Keystone and on us, over HTTP.

`login` gets the token, `services` reads with it, `reads` says what is read, and `differences` what counts as one.
"""
