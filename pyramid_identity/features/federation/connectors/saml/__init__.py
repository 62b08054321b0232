"""SAML 2: logins by browser and by ECP, and the word of another cloud."""
