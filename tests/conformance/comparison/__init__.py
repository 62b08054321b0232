"""The same calls on Keystone and on this service. `tests/conformance/test_comparison.py` runs them."""

# Keystone has no `oauth2` method: its route is always on.
METHODS = "password,token,totp,oauth1,application_credential,ec2credential"
KEYSTONE_CONFIG = f"[auth]\nmethods = {METHODS}\n"
SETTINGS = {"identity.admin_scope": "global", "identity.auth.methods": f"{METHODS},oauth2"}
