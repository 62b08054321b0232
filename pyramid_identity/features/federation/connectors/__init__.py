"""The ways of checking a provider's word. Each is imported only if the .ini gives a provider that needs it."""
