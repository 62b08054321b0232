"""What is kept of a Keystone that was taken over."""

from pyramid_identity.features.keystone.tokens.events import KeystoneEvent as KeystoneEvent
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys as KeystoneKeys
